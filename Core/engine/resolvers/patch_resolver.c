/* Resolves bricks as patches of triangles, a slice of the queue at a time. */
#include "engine/resolvers/resolver.h"

#include "engine/resolvers/read_ahead.h"

enum {
  PATCHES_FOR_A_THREAD = 512, /* in a slice, which then takes a few milliseconds */
  COARSE_PATCH_COST = 8,
  SLICES_TO_READ_AHEAD = 32,
  LARGE_PATCH_BYTES = 1 << 15
};

typedef struct patch_resolver {
  const iso_pass_context *context;
  bool reads_pages;
  iso_read_ahead read_ahead;
} patch_resolver;

static void release(void *state) {
  (void)state;
}

static void begin(void *state, const iso_pass_context *context) {
  *(patch_resolver *)state =
      (patch_resolver){context, .reads_pages = iso_request_has_paged_parts(context->request)};
}

static int64_t region_groups(const void *state) {
  return iso_region_groups_for_reading(((const patch_resolver *)state)->context->view);
}

static size_t bricks_in_a_slice(const patch_resolver *self) {
  const iso_request *request = self->context->request;
  /* A store has its coarse levels ready, and memory must look at the fine samples. */
  const bool costly = (self->context->view->level > 0 && !self->reads_pages) ||
                      request->detail.kind != ISO_DETAIL_FULL;
  /* One slice must not overshoot a small memory limit by much. */
  const size_t patches =
      ISO_MIN((size_t)iso_thread_count() * PATCHES_FOR_A_THREAD / (costly ? COARSE_PATCH_COST : 1),
              request->memory_limit / LARGE_PATCH_BYTES);
  return 1 + patches / ISO_MAX(request->isovalue_count, 1);
}

static size_t lookahead(const void *state) {
  const patch_resolver *self = state;
  return bricks_in_a_slice(self) * (self->reads_pages ? SLICES_TO_READ_AHEAD : 1);
}

static bool take_slice(patch_resolver *self, iso_brick_queue *queue, iso_resolved *resolved) {
  const iso_pass_context *context = self->context;
  const size_t readable = self->reads_pages
                              ? iso_read_ahead_advance(&self->read_ahead, context, queue)
                              : queue->bricks.count;
  const size_t end = ISO_MIN(readable, queue->resolved + bricks_in_a_slice(self));
  iso_patch_maker_clear_jobs(context->maker);
  for (; queue->resolved < end; ++queue->resolved, ++resolved->bricks) {
    const iso_part_node brick = queue->bricks.items[queue->resolved];
    if (brick.node.level == ISO_NOT_WORTH_READING)
      continue;
    const iso_part_view *part = &context->view->parts[brick.part];
    /* Another rank's brick counts too, so that the ranks exchange depths after this round. */
    resolved->adds_to_picture |= !iso_is_own_brick(part->scope.volume, brick.node);
    if (!iso_patch_maker_add_brick(context->maker, part, brick.node, iso_same_cut, &part->cut))
      return false;
  }
  if (iso_queue_waiting(queue) == 0) {
    queue->bricks.count = queue->resolved = 0;
    self->read_ahead = (iso_read_ahead){0};
  }
  return true;
}

static iso_status resolve(void *state, iso_brick_queue *queue, iso_side_task meanwhile,
                          iso_resolved *resolved) {
  patch_resolver *self = state;
  const iso_pass_context *context = self->context;
  *resolved = (iso_resolved){0};
  if (!take_slice(self, queue, resolved))
    return ISO_OUT_OF_MEMORY;
  const iso_status status =
      iso_patch_maker_run(context->maker, context->depth ? &context->depth->projection : NULL,
                          meanwhile, &resolved->patches);
  for (size_t i = 0; status == ISO_OK && i < resolved->patches.count; ++i)
    resolved->adds_to_picture |= iso_cache_choose(context->cache, resolved->patches.items[i].patch);
  return status;
}

const iso_resolver_type iso_patch_resolver = {
    .state_size = sizeof(patch_resolver),
    .release = release,
    .begin = begin,
    .region_groups = region_groups,
    .lookahead = lookahead,
    .resolve = resolve,
};
