/* Draws patches into Core's own depth buffer, and answers queries from it on all cores. */
#include "engine/occluders/occluder.h"

enum { QUERIES_IN_A_TASK = 64, QUERIES_FOR_A_THREAD = 4096 };

typedef struct software_occluder {
  const iso_pass_context *context;
} software_occluder;

typedef struct query_job {
  const iso_pass_context *context;
  const iso_queries *queries;
} query_job;

static void answer_queries(void *argument, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const query_job *job = argument;
  for (int64_t i = begin; i < end; ++i) {
    const iso_part_node asked = job->queries->nodes.items[i];
    job->queries->answers.items[i] =
        iso_query_node(&job->context->view->parts[asked.part], job->context->depth, asked.node);
  }
}

bool iso_ask_depth_buffer(const iso_pass_context *context, iso_queries *queries, size_t count) {
  const size_t end = ISO_MIN(queries->asked + count, queries->nodes.count);
  if (!ISO_RESERVE(queries->answers, end))
    return false;
  iso_parallel_for((int64_t)queries->asked, (int64_t)end, QUERIES_IN_A_TASK, answer_queries,
                   &(query_job){context, queries});
  context->counts->queries += (int64_t)(end - queries->asked);
  queries->asked = end;
  return true;
}

static void release(void *state) {
  (void)state;
}

static bool begin(void *state, const iso_pass_context *context) {
  ((software_occluder *)state)->context = context;
  return true;
}

static bool draw(void *state, const iso_placed_patch *patches, size_t count) {
  const iso_pass_context *context = ((const software_occluder *)state)->context;
  return iso_depth_draw(context->depth, patches, count, context->cache->scene.slots.count);
}

static bool query(void *state, iso_queries *queries) {
  const bool enough = iso_ask_depth_buffer(((const software_occluder *)state)->context, queries,
                                           (size_t)iso_thread_count() * QUERIES_FOR_A_THREAD);
  queries->answered = queries->asked;
  return enough;
}

static bool finish(void *state) {
  (void)state;
  return true;
}

const iso_occluder_type iso_software_occluder = {
    .state_size = sizeof(software_occluder),
    .release = release,
    .begin = begin,
    .draw = draw,
    .query = query,
    .finish = finish,
};
