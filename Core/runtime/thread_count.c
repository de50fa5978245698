/* How many threads and how much memory this process should use, among the others on its machine. */
#include "isosight/runtime.h"

#include "platform/cgroup.h"
#include "platform/cores.h"
#include "platform/pages.h"
#include "runtime/memory.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static atomic_int thread_count;
static atomic_int processes_on_machine = 1;

static long number_in(const char *variable) {
  const char *setting = getenv(variable);
  return setting ? strtol(setting, NULL, 10) : 0;
}

static int default_thread_count(void) {
  long count = number_in("ISOSIGHT_THREADS");
  if (count < 1) {
    const long online = iso_cores_online();
    const long of_group = iso_cgroup_cores("");
    const long allowed = iso_cores_allowed();
    count = ISO_MIN(ISO_MIN(online, of_group) / processes_on_machine, allowed);
  }
  return (int)ISO_MAX(1, ISO_MIN(count, ISO_MAX_THREADS));
}

int iso_thread_count(void) {
  if (thread_count == 0)
    thread_count = default_thread_count();
  return thread_count;
}

void iso_set_thread_count(int count) {
  thread_count = ISO_MAX(0, ISO_MIN(count, ISO_MAX_THREADS));
}

void iso_share_cores(int processes) {
  if (processes >= 1 && atomic_exchange(&processes_on_machine, processes) != processes)
    thread_count = 0;
}

size_t iso_available_memory(void) {
  return iso_obtainable_bytes(processes_on_machine);
}

/* Slurm lists the tasks of each node, and writes "4(x2),3" for "4,4,3". */
static long tasks_of_slurm_step(void) {
  const char *list = getenv("SLURM_STEP_TASKS_PER_NODE");
  for (long node = number_in("SLURM_NODEID"); list && node >= 0;) {
    char *end = NULL;
    const long tasks = strtol(list, &end, 10);
    const long nodes = strncmp(end, "(x", 2) == 0 ? strtol(end + 2, &end, 10) : 1;
    if (node < nodes)
      return tasks;
    node -= ISO_MAX(nodes, 0);
    list = strchr(end, ',') ? strchr(end, ',') + 1 : NULL;
  }
  return 0;
}

int iso_ranks_on_machine(int ranks) {
  static const char *const from_launchers[] = {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS",
                                               "MV2_COMM_WORLD_LOCAL_SIZE", "PALS_LOCAL_SIZE"};
  for (size_t i = 0; i < sizeof from_launchers / sizeof *from_launchers; ++i) {
    const long started = number_in(from_launchers[i]);
    if (started >= 1)
      return (int)ISO_MIN(started, INT_MAX);
  }
  /* Every process of a job inherits Slurm's numbers, whether or not it has company. */
  long tasks = tasks_of_slurm_step();
  if (tasks < 1)
    tasks = number_in("SLURM_JOB_NUM_NODES") == 1 ? ranks : number_in("SLURM_NTASKS_PER_NODE");
  return (int)ISO_MAX(1, ISO_MIN(tasks, ranks));
}
