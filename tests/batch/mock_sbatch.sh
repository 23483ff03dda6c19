#!/bin/bash
# A queue of one machine, installed as sbatch and as scancel. It ends each job $WALLTIME seconds after its first worker
# has connected, so that a slow machine's start-up does not count.
if [[ $0 == *scancel ]]; then
    kill -KILL -- "-$(cat "job-$1.pid")" 2> /dev/null
    exit 0
fi
id=$((100 + $(find . -maxdepth 1 -name 'job-*.sh' | wc -l)))
cp "$1" "job-$id.sh"
clock="until grep -q 'Registered to' slurm-$id.out; do sleep 0.2; done; sleep $WALLTIME; touch job-$id.ended; kill 0"
timeout 300 bash -c "($clock) & exec bash job-$id.sh" &> "slurm-$id.out" &
echo $! > "job-$id.pid" # `timeout` leads the job's process group
echo "Submitted batch job $id"
