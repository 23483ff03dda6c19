#!/bin/bash
# Runs a command beside a one-node Slurm that can reach nothing but loopback. Logs go to the working folder.
# Usage, as root: unshare -n bash one_node_slurm.sh ROOT COMMAND...
# ROOT is / if these Debian packages are installed, or the folder into which `dpkg -x` unpacked them:
# slurmctld slurmd slurm-client slurm-wlm-basic-plugins munge libmunge2 libhwloc15 liblua5.1-0
set -eu
root=${1%/}
shift
state=$(mktemp -d)
chmod 755 "$state"
mkdir "$state"/{state,spool,run}
plugins=$(echo "$root"/usr/lib/*/slurm-wlm)
export SLURM_CONF=$state/slurm.conf PATH=$PATH:$root/usr/bin:$root/usr/sbin LD_LIBRARY_PATH=${plugins%/*}:$plugins
cat > "$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/run/munge.sock
PluginDir=$plugins
StateSaveLocation=$state/state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/run/slurmctld.pid
SlurmdPidFile=$state/run/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=debug Nodes=localhost Default=YES State=UP
END
ip link set lo up
ip addr add 127.0.0.2/8 dev lo # names resolve only on a machine with a second address
mungekey -c -k "$state/munge.key"
munged -F --key-file="$state/munge.key" --socket="$state/run/munge.sock" \
    --pid-file="$state/run/munged.pid" --seed-file="$state/run/seed" 2> munged.log &
munged=$!
sleep 1
slurmctld-wlm -D -c &> slurmctld.log &
controller=$!
slurmd-wlm -D -N localhost -d "$root/usr/sbin/slurmstepd-wlm" &> slurmd.log &
node=$!
trap 'set +e; scancel --me; sleep 1; kill $node $controller; wait $node $controller; kill $munged; wait; rm -r "$state"' EXIT
for _ in $(seq 30); do
    [[ $(sinfo -h -o %t) == idle ]] && break
    sleep 1
done
"$@"
