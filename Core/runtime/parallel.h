#ifndef ISO_RUNTIME_PARALLEL_H
#define ISO_RUNTIME_PARALLEL_H

#include "isosight/runtime.h"

/* Does items [begin, end). No two tasks that run at once have the same worker. */
typedef void iso_task(void *context, int64_t begin, int64_t end, int worker);

/* Runs items [begin, end) in pieces of at most grain, with workers below iso_thread_count(), and
 * returns when all are done. It cannot fail: without threads the caller does all the work. */
void iso_parallel_for(int64_t begin, int64_t end, int64_t grain, iso_task *task, void *context);

/* Work for one thread. All zeros is none. */
typedef struct iso_side_task {
  void (*run)(void *context);
  void *context;
} iso_side_task;

/* The same, but the caller first runs the side task, which must touch nothing that the tasks
 * use. */
void iso_parallel_for_beside(iso_side_task side_task, int64_t begin, int64_t end, int64_t grain,
                             iso_task *task, void *context);

#endif
