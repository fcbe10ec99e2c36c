#!/bin/bash
#SBATCH --job-name=flowray
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@300
#SBATCH --requeue
#SBATCH --open-mode=append
# With flowray's environment active:  sbatch jobs/sweep.sbatch INPUT... -o OUT [flags of run]
# The job is COMPLETED only if the sweep is finished. Five minutes before its time is up, it saves
# and fails. A job that is requeued or submitted again resumes.
set -euo pipefail
: "${1:?usage: sbatch sweep.sbatch INPUT... -o OUT [flags of flowray run]}"

words=()
for word in "$@"; do
  # A requeued job must not discard its own work.
  [[ $word == --fresh && ${SLURM_RESTART_COUNT:-0} -gt 0 ]] || words+=("$word")
done
# --wait outlasts the lease of an earlier try that was killed.
sweep=(flowray run --must-finish --wait 120)

unset RAY_ADDRESS
if ((SLURM_JOB_NUM_NODES == 1)); then
  exec "${sweep[@]}" --workers "$SLURM_CPUS_PER_TASK" "${words[@]}"
fi

# Runs a Ray node within Slurm's share of this machine, until it fails or gets SIGTERM.
ray_node() {
  folder=$(mktemp -d /tmp/flowray-XXXXXX)
  ray start --block --disable-usage-stats --temp-dir "$folder/ray" \
    --num-cpus "$SLURM_CPUS_PER_TASK" --object-store-memory $((2**28 + 2**24 * SLURM_CPUS_PER_TASK)) \
    --min-worker-port 0 --max-worker-port 0 --dashboard-agent-listen-port 0 "$@" >/dev/null &
  trap end_node EXIT
  wait $!
}

# A node that is still starting, or has lost its head, would hold the job up for a minute.
end_node() {
  trap '' TERM
  kill $! 2>/dev/null
  for _ in {1..5}; do kill -0 $! 2>/dev/null && sleep 1; done
  kill -KILL $! 2>/dev/null
  rm -rf "$folder"
}
export -f ray_node end_node

stop_ray() {
  trap '' TERM
  scancel --quiet --signal=TERM "$SLURM_JOB_ID" || true  # reaches srun's tasks, not this script
  kill "$head" ${probe:+"$probe"} 2>/dev/null || true
  for _ in {1..20}; do [[ $(jobs -r) ]] && sleep 1; done
}

fail() {
  echo "error: $1; the sweep is unfinished, and the same sbatch command resumes it" >&2
  exit 1
}

# Other jobs may share the node, so the ports are free ones, and a token keeps strangers out.
read -r port client_port token < <(python -c '
import secrets, socket
servers = [socket.create_server(("", 0)) for _ in range(2)]
print(*(each.getsockname()[1] for each in servers), secrets.token_hex(32))')
address=$(hostname):$port
export RAY_AUTH_MODE=token RAY_AUTH_TOKEN=$token RAY_USAGE_STATS_ENABLED=0

bash -c 'ray_node "$@"' - --head --port "$port" --ray-client-server-port "$client_port" \
  --include-dashboard=false &
head=$!
trap 'stop_ray || true' EXIT
timeout 300 python -c 'import ray, sys; ray.init(sys.argv[1])' "$address" &>/dev/null &
probe=$!
while kill -0 "$probe" 2>/dev/null; do
  kill -0 "$head" 2>/dev/null || fail "Ray's head did not start"
  sleep 1
done
wait "$probe" || fail "Ray's head does not answer"
unset probe

# Slurm 22.05 to 23.11 does not hand --cpus-per-task on to srun. The pool grows as the nodes join.
others=$((SLURM_JOB_NUM_NODES - 1))
srun --nodes "$others" --ntasks "$others" --cpus-per-task "$SLURM_CPUS_PER_TASK" \
  --exclude "$SLURMD_NODENAME" --kill-on-bad-exit=0 --wait=0 \
  bash -c 'ray_node "$@"' - --address "$address" &

RAY_ADDRESS=$address "${sweep[@]}" "${words[@]}" &
driver=$!
trap 'kill "$driver" 2>/dev/null || true' TERM
while kill -0 "$driver" 2>/dev/null; do
  if ! kill -0 "$head" 2>/dev/null; then
    kill "$driver" 2>/dev/null || true
    wait "$driver" || fail "Ray's head has ended"
  fi
  sleep 1 || true
done
wait "$driver"
