#!/usr/bin/env bash
# A run that outlasts the queue's time limit:   sbatch docker/slurm.sbatch DECK OUTPUT_FOLDER
#
# Five minutes before the limit Slurm sends the ranks SIGTERM. aqwake then writes a checkpoint and
# exits with status 4, and the job queues itself again. --resume starts from the beginning when
# there is no checkpoint, so every round runs the same command.
#SBATCH --job-name=aqwake
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@300
#SBATCH --requeue
#SBATCH --open-mode=append
# For a CUDA or HIP build, take one '#' off the next line.
##SBATCH --gpus-per-task=1
set -u

deck=${1:?usage: sbatch slurm.sbatch DECK OUTPUT_FOLDER}
output=${2:?usage: sbatch slurm.sbatch DECK OUTPUT_FOLDER}

# From an image: program=(apptainer exec aqwake.sif aqwake), with --nv or --rocm for GPUs.
program=(aqwake)

export OMP_PROC_BIND=spread OMP_PLACES=cores
# Without an --mpi that the MPI library speaks, each task would start as a job of its own. pmix suits
# Open MPI; `srun --mpi=list` names the others, and SLURM_MPI_TYPE picks one.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  "${program[@]}" run "$deck" -o "$output" --threads "$SLURM_CPUS_PER_TASK" --resume
status=$?

if ((status == 4)); then
  exec scontrol requeue "$SLURM_JOB_ID"
fi
exit $status
