#!/bin/bash
# A queue of one machine, which ends each job after $WALLTIME seconds. Installed as sbatch and as scancel.
if [[ $0 == *scancel ]]; then
    kill -KILL -- "-$(cat "job-$1.pid")" 2> /dev/null
    exit 0
fi
id=$((100 + $(find . -maxdepth 1 -name 'job-*.sh' | wc -l)))
cp "$1" "job-$id.sh"
timeout -k 2 "$WALLTIME" bash "job-$id.sh" &> "slurm-$id.out" &
echo $! > "job-$id.pid"
echo "Submitted batch job $id"
