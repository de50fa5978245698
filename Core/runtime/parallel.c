/* Core's threads. OpenMP would end the process when it cannot start a thread, and its idle threads
 * spin for milliseconds on the cores that a software renderer is about to need. */
#include "runtime/parallel.h"

#include "platform/clock.h"
#include "platform/cores.h"
#include "runtime/memory.h"

#include <stdatomic.h>

/* Loops of one step follow each other closely, and waking a thread costs about this much. */
static const double SPIN_SECONDS = 200e-6;

/* Each worker begins with a share of its own, and then helps with the others'. Neighbouring tasks
 * read the same cache lines, and two threads that first touch one huge page both clear it. */
typedef struct share {
  _Alignas(64) _Atomic int64_t next;
  int64_t end;
} share;

typedef struct job {
  iso_task *task;
  void *context;
  int64_t grain;
  int workers;
  share shares[ISO_MAX_THREADS];
} job;

static struct {
  iso_mutex caller; /* held by the caller whose job is posted */
  iso_mutex lock;
  iso_condition posted;
  iso_condition left;
  job *current;
  atomic_uint generation;
  atomic_int inside;
  bool stopping;
  int started;
  struct {
    iso_thread thread;
    int worker;
  } threads[ISO_MAX_THREADS];
} pool = {.caller = ISO_MUTEX_INIT,
          .lock = ISO_MUTEX_INIT,
          .posted = ISO_CONDITION_INIT,
          .left = ISO_CONDITION_INIT};

static void work_on(job *work, int worker) {
  for (int i = 0; i < work->workers; ++i) {
    share *part = &work->shares[(worker + i) % work->workers];
    while (part->next < part->end) {
      const int64_t begin = atomic_fetch_add(&part->next, work->grain);
      if (begin < part->end)
        work->task(work->context, begin, ISO_MIN(begin + work->grain, part->end), worker);
    }
  }
}

static void *serve(void *number) {
  const int worker = *(const int *)number;
  unsigned seen = 0;
  for (;;) {
    const double until = iso_now() + SPIN_SECONDS;
    while (pool.generation == seen && iso_now() < until) {
    }
    iso_mutex_lock(&pool.lock);
    while (pool.generation == seen && !pool.stopping)
      iso_condition_wait(&pool.posted, &pool.lock);
    seen = pool.generation;
    const bool stopping = pool.stopping;
    job *work = pool.current && worker < pool.current->workers ? pool.current : NULL;
    pool.inside += work != NULL;
    iso_mutex_unlock(&pool.lock);
    if (work) {
      work_on(work, worker);
      iso_mutex_lock(&pool.lock);
      --pool.inside;
      iso_condition_broadcast(&pool.left);
      iso_mutex_unlock(&pool.lock);
    }
    if (stopping)
      return NULL;
  }
}

/* A forked child has none of the threads, and their locks may be held for ever. */
static void forget_threads(void) {
  pool.started = 0;
  pool.inside = 0;
  pool.current = NULL;
  iso_mutex_init(&pool.caller);
  iso_mutex_init(&pool.lock);
  iso_condition_init(&pool.posted);
  iso_condition_init(&pool.left);
}

static void watch_forks(void) {
  iso_on_fork(forget_threads);
}

static void start_threads(int wanted) {
  if (pool.started >= wanted || pool.stopping)
    return;
  static iso_once once = ISO_ONCE_INIT;
  iso_call_once(&once, watch_forks);
  for (; pool.started < wanted; ++pool.started) {
    int *number = &pool.threads[pool.started].worker;
    *number = pool.started + 1;
    if (!iso_thread_start(&pool.threads[pool.started].thread, serve, number))
      break;
    iso_thread_unbind(pool.threads[pool.started].thread);
  }
}

/* The threads must be gone before a plugin's code is unloaded. */
__attribute__((destructor)) static void stop_threads(void) {
  iso_mutex_lock(&pool.lock);
  pool.stopping = true;
  iso_condition_broadcast(&pool.posted);
  iso_mutex_unlock(&pool.lock);
  for (; pool.started > 0; --pool.started)
    iso_thread_join(pool.threads[pool.started - 1].thread);
}

void iso_parallel_for(int64_t begin, int64_t end, int64_t grain, iso_task *task, void *context) {
  iso_parallel_for_beside((iso_side_task){0}, begin, end, grain, task, context);
}

static void run_side_task(iso_side_task side_task) {
  if (side_task.run)
    side_task.run(side_task.context);
}

void iso_parallel_for_beside(iso_side_task side_task, int64_t begin, int64_t end, int64_t grain,
                             iso_task *task, void *context) {
  const int workers = iso_thread_count();
  if (end - begin <= grain || workers == 1 || !iso_mutex_try_lock(&pool.caller)) {
    run_side_task(side_task);
    for (; begin < end; begin += grain)
      task(context, begin, ISO_MIN(begin + grain, end), 0);
    return;
  }
  job work;
  work.task = task;
  work.context = context;
  work.grain = grain;
  work.workers = workers;
  const int64_t tasks = (end - begin + grain - 1) / grain;
  for (int i = 0; i < workers; ++i) {
    atomic_init(&work.shares[i].next, begin + tasks * i / workers * grain);
    work.shares[i].end = ISO_MIN(begin + tasks * (i + 1) / workers * grain, end);
  }
  start_threads(work.workers - 1);
  iso_mutex_lock(&pool.lock);
  pool.current = &work;
  ++pool.generation;
  iso_condition_broadcast(&pool.posted);
  iso_mutex_unlock(&pool.lock);

  run_side_task(side_task);
  work_on(&work, 0);

  const double until = iso_now() + SPIN_SECONDS;
  while (pool.inside > 0 && iso_now() < until) {
  }
  iso_mutex_lock(&pool.lock);
  pool.current = NULL;
  while (pool.inside > 0)
    iso_condition_wait(&pool.left, &pool.lock);
  iso_mutex_unlock(&pool.lock);
  iso_mutex_unlock(&pool.caller);
}
