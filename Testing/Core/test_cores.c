/* The cores that Core takes: under control groups, launchers and OpenMP's binding. */
#include "platform/cgroup.h"
#include "platform/clock.h"
#include "runtime/parallel.h"
#include "support/check.h"

#include <dlfcn.h>
#include <ftw.h>
#include <limits.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
  (void)about, (void)kind, (void)place;
  return remove(path);
}

static void remove_tree(void *root) {
  assert_int_equal(nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

static void put(const char *root, const char *name, const char *text) {
  char path[PATH_MAX];
  assert_in_range(snprintf(path, sizeof path, "%s/%s", root, name), 1, sizeof path - 1);
  for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
    *slash = 0;
    (void)mkdir(path, 0700);
  }
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  assert_true(fputs(text, file) >= 0);
  assert_int_equal(fclose(file), 0);
}

static const char *mock_root(const char *groups, const char *mounts) {
  static const char pattern[] = P_tmpdir "/isosight-XXXXXX";
  char *root = mkdtemp(scratch_copy(pattern, sizeof pattern));
  assert_non_null(root);
  release_after_test(remove_tree, root);
  put(root, "proc/self/cgroup", groups);
  put(root, "proc/self/mountinfo", mounts);
  return root;
}

static const char UNIFIED[] = "22 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
                              "30 22 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

DEFINE_TEST(the_tightest_of_nested_groups_counts) {
  const char *root = mock_root("0::/job/step:0/task\n", UNIFIED);
  put(root, "cg/job/step:0/task/cpu.max", "max 100000\n");
  put(root, "cg/other/cpu.max", "100000 100000\n");
  assert_int_equal(iso_cgroup_cores(root), LONG_MAX);
  put(root, "cg/job/step:0/cpuset.cpus.effective", "0-3,8,10-13\n");
  assert_int_equal(iso_cgroup_cores(root), 9);
  put(root, "cg/job/step:0/task/cpu.max", "300000 50000\n");
  assert_int_equal(iso_cgroup_cores(root), 6);
  put(root, "cg/job/cpu.max", "250000 100000\n");
  assert_int_equal(iso_cgroup_cores(root), 3);
  put(root, "cg/cpu.max", "1000 100000\n");
  assert_int_equal(iso_cgroup_cores(root), 1);
  put(root, "cg/job/step:0/memory.max", "max\n");
  assert_int_equal(iso_cgroup_bytes(root), LONG_MAX);
  put(root, "cg/job/memory.max", "8589934592\n");
  assert_int_equal(iso_cgroup_bytes(root), 8589934592);
}

DEFINE_TEST(version_1_has_a_hierarchy_for_each_controller) {
  const char *root = mock_root("5:memory:/small\n4:cpuset:/set\n3:cpuacct,cpu:/job/step\n0::/\n",
                               "31 22 0:27 / /cg/memory rw - cgroup cgroup rw,memory\n"
                               "32 22 0:28 / /cg/cpu\\040time rw - cgroup cgroup rw,cpu,cpuacct\n"
                               "33 22 0:29 / /cg/cpuset rw - cgroup cgroup rw,cpuset\n"
                               "34 22 0:30 / /cg/unified rw - cgroup2 cgroup2 rw\n");
  put(root, "cg/cpu time/job/step/cpu.cfs_quota_us", "-1\n");
  put(root, "cg/cpu time/job/step/cpu.cfs_period_us", "100000\n");
  put(root, "cg/cpuset/job/cpuset.effective_cpus", "0\n");
  assert_int_equal(iso_cgroup_cores(root), LONG_MAX);
  put(root, "cg/cpuset/set/cpuset.effective_cpus", "16-23\n");
  assert_int_equal(iso_cgroup_cores(root), 8);
  put(root, "cg/cpu time/job/cpu.cfs_quota_us", "400000\n");
  put(root, "cg/cpu time/job/cpu.cfs_period_us", "100000\n");
  assert_int_equal(iso_cgroup_cores(root), 4);
}

DEFINE_TEST(a_container_sees_its_group_at_the_mount_point) {
  const char *root =
      mock_root("0::/pod/abc/inner\n", "30 22 0:26 /pod/abc /cg ro - cgroup2 cgroup2 rw\n"
                                       "31 22 0:26 /pod/ab /other ro - cgroup2 cgroup2 rw\n");
  put(root, "other/cpu.max", "100000 100000\n");
  put(root, "cpu.max", "100000 100000\n");
  put(root, "cg/cpu.max", "500000 100000\n");
  assert_int_equal(iso_cgroup_cores(root), 5);
  put(root, "cg/inner/cpu.max", "200000 100000\n");
  assert_int_equal(iso_cgroup_cores(root), 2);
}

DEFINE_TEST(what_cannot_be_read_is_no_limit) {
  const char *root = mock_root("0::/\n\nnonsense\n1:cpu\n", UNIFIED);
  const char *const texts[] = {"", "\n", "x", "5 0", "-", "3-1", "0-99999999999999999999", ",,"};
  for (size_t i = 0; i < COUNT_OF(texts); ++i) {
    put(root, "cg/cpu.max", texts[i]);
    put(root, "cg/cpuset.cpus.effective", strchr(texts[i], ' ') ? "" : texts[i]);
    assert_int_equal(iso_cgroup_cores(root), LONG_MAX);
  }
  enum { LONG_LINE = 10000 };
  char *mounts = memset(scratch(LONG_LINE + 100, 1), 'x', LONG_LINE);
  (void)snprintf(mounts + LONG_LINE, 100, "\n - \n - a b c\n1 2 0:3 / /cg rw - cgroup2 none rw");
  put(root, "proc/self/mountinfo", mounts);
  put(root, "cg/cpu.max", "700000 100000");
  assert_int_equal(iso_cgroup_cores(root), 7);
  assert_int_equal(iso_cgroup_cores("/no/such/folder"), LONG_MAX);
}

/* Runs this program again, with nothing but those variables, and returns its exit status. */
static int in_child(const char *role, const char *const variables[], const cpu_set_t *cores) {
  if (getenv("QEMU_LD_PREFIX")) {
    print_message("Under qemu-user a program cannot start itself again.\n");
    skip();
  }
  const pid_t child = fork();
  if (child == 0) {
    if (!cores || sched_setaffinity(0, sizeof *cores, cores) == 0)
      execle("/proc/self/exe", "test_cores", role, (char *)NULL, variables);
    _exit(0);
  }
  int status = 0;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_true(WIFEXITED(status));
  return WEXITSTATUS(status);
}

DEFINE_TEST(only_ranks_that_were_started_share_the_machine) {
  static const struct {
    const char *ranks;
    int here;
    const char *variables[4];
  } cases[] = {
      {"1", 1, {"SLURM_NTASKS_PER_NODE=2"}},
      {"1", 1, {"SLURM_STEP_TASKS_PER_NODE=8", "SLURM_NODEID=0"}},
      {"2", 2, {"SLURM_NTASKS_PER_NODE=8"}},
      {"16", 8, {"SLURM_NTASKS_PER_NODE=8", "SLURM_JOB_NUM_NODES=2"}},
      {"6", 6, {"SLURM_JOB_NUM_NODES=1"}},
      {"11", 4, {"SLURM_NTASKS_PER_NODE=8", "SLURM_STEP_TASKS_PER_NODE=4(x2),3", "SLURM_NODEID=1"}},
      {"11", 3, {"SLURM_NTASKS_PER_NODE=8", "SLURM_STEP_TASKS_PER_NODE=4(x2),3", "SLURM_NODEID=2"}},
      {"11", 1, {"SLURM_STEP_TASKS_PER_NODE=4(x-2),,(x", "SLURM_NODEID=7"}},
      {"6", 3, {"SLURM_NTASKS_PER_NODE=8", "OMPI_COMM_WORLD_LOCAL_SIZE=3"}},
      {"6", 2, {"OMPI_COMM_WORLD_LOCAL_SIZE=", "MPI_LOCALNRANKS=2"}},
      {"6", 1, {NULL}},
  };
  for (size_t i = 0; i < COUNT_OF(cases); ++i)
    assert_int_equal(in_child(cases[i].ranks, cases[i].variables, NULL), cases[i].here);
}

static cpu_set_t own_cores(void) {
  cpu_set_t cores;
  assert_int_equal(sched_getaffinity(0, sizeof cores, &cores), 0);
  return cores;
}

/* The caller's task waits for the worker's. */
static void note_worker_cores(void *count, int64_t begin, int64_t end, int worker) {
  (void)begin, (void)end;
  const cpu_set_t cores = own_cores();
  if (worker > 0)
    *(atomic_int *)count = CPU_COUNT(&cores);
  for (const double until = iso_now() + 60; *(atomic_int *)count == 0 && iso_now() < until;)
    sched_yield();
}

/* Digits for the cores of the main thread, the default threads, and the cores of a worker. GCC's
 * OpenMP runtime, which ParaView links, binds the thread that loads it. */
static int report_binding(void) {
  if (!dlopen("libgomp.so.1", RTLD_NOW | RTLD_LOCAL))
    return 0;
  const int threads = iso_thread_count();
  atomic_int of_worker = 0;
  iso_set_thread_count(2);
  iso_parallel_for(0, 2, 1, note_worker_cores, &of_worker);
  const cpu_set_t cores = own_cores();
  return 100 * CPU_COUNT(&cores) + 10 * threads + of_worker;
}

static cpu_set_t last_cores(int count) {
  cpu_set_t cores = own_cores();
  for (size_t core = 0; CPU_COUNT(&cores) > count; ++core)
    CPU_CLR(core, &cores);
  return cores;
}

DEFINE_TEST(openmp_binds_only_the_main_thread_and_the_user_binds_all) {
  const cpu_set_t one = last_cores(1);
  const cpu_set_t two = last_cores(2);
  if (CPU_COUNT(&two) < 2 || iso_cgroup_cores("") < 2)
    skip();
  const char *const settings[][3] = {{"OMP_PROC_BIND=true"},
                                     {"OMP_PROC_BIND=spread", "OMP_PLACES=threads"}};
  for (size_t i = 0; i < COUNT_OF(settings); ++i) {
    assert_int_equal(in_child("binding", settings[i], &two), 122);
    assert_int_equal(in_child("binding", settings[i], &one), 111);
  }
  const char *const unbound[] = {"OMP_PROC_BIND=false", NULL};
  assert_int_equal(in_child("binding", unbound, &two), 222);
  assert_int_equal(in_child("binding", unbound, &one), 111);
}

int main(int count, char **arguments) {
  if (count > 1)
    return strcmp(arguments[1], "binding") == 0
               ? report_binding()
               : iso_ranks_on_machine((int)strtol(arguments[1], NULL, 10));
  const struct CMUnitTest tests[] = {
      TEST(the_tightest_of_nested_groups_counts),
      TEST(version_1_has_a_hierarchy_for_each_controller),
      TEST(a_container_sees_its_group_at_the_mount_point),
      TEST(what_cannot_be_read_is_no_limit),
      TEST(only_ranks_that_were_started_share_the_machine),
      TEST(openmp_binds_only_the_main_thread_and_the_user_binds_all),
  };
  return RUN_TESTS(tests);
}
