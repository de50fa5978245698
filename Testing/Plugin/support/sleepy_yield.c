/* Preloaded into MPI's ranks. One that waits calls sched_yield in a loop, and so takes a core from
 * those that work. Open MPI 4 has no setting to make it sleep. */
#include <sched.h>
#include <time.h>

static long long nanoseconds(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Sleeps for an eighth of the wait so far, so that a short wait stays short. */
__attribute__((visibility("default"))) int sched_yield(void) {
  enum { WORK = 100000, SHORTEST = 20000, LONGEST = 2000000 };
  static _Thread_local long long first_call;
  static _Thread_local long long last_return;
  const long long now = nanoseconds();
  if (now - last_return > WORK)
    first_call = now;
  const long long wanted = SHORTEST + (now - first_call) / 8;
  (void)nanosleep(&(struct timespec){.tv_nsec = wanted < LONGEST ? wanted : LONGEST}, NULL);
  last_return = nanoseconds();
  return 0;
}
