#include "wire/records.h"

#include "runtime/parallel.h"

#include <math.h>
#include <string.h>

enum { TILES_IN_A_TASK = 16 };

typedef struct held_patch {
  iso_patch *patch;    /* NULL if the planes left nothing of it */
  iso_sent_tile *tile; /* or NULL */
  double made_for;     /* the isovalue of a tile's patch, or NaN */
  bool present;
  bool drawn;
} held_patch;

typedef struct remaking {
  held_patch *held;
  iso_patch *patch;
  iso_status status;
} remaking;

struct iso_receiver {
  iso_scene scene;
  iso_context context;
  ISO_LIST(held_patch) held; /* by id */
  ISO_LIST(const iso_patch *) drawn;
  ISO_LIST(double) isovalues; /* for the tiles */
  ISO_LIST(remaking) stale;
  uint64_t sequence; /* of the message that is due */
  iso_thread_scratch scratch;
  iso_bytes unpacked;
  iso_decompressor *decompressor;
};

static const iso_volume *grid_of(const void *owner, uint32_t tag) {
  const iso_context *context = owner;
  for (size_t i = 0; i < context->part_count; ++i)
    if (context->parts[i].tag == tag && !context->parts[i].is_curvilinear)
      return &context->parts[i].grid;
  return NULL;
}

iso_status iso_receiver_create(iso_receiver **receiver) {
  if (!receiver)
    return ISO_BAD_ARGUMENT;
  iso_receiver *made = iso_alloc_zeroed(1, sizeof *made);
  if (made)
    made->decompressor = iso_decompressor_create();
  if (!made || !iso_scratch_reserve(&made->scratch) || !made->decompressor) {
    iso_receiver_destroy(made);
    return ISO_OUT_OF_MEMORY;
  }
  made->scene.grid_of = grid_of;
  made->scene.owner = &made->context;
  *receiver = made;
  return ISO_OK;
}

static void forget_held(iso_receiver *receiver) {
  for (; receiver->held.count > 0; --receiver->held.count)
    iso_free(receiver->held.items[receiver->held.count - 1].tile);
}

void iso_receiver_destroy(iso_receiver *receiver) {
  if (!receiver)
    return;
  forget_held(receiver);
  iso_free(receiver->isovalues.items);
  iso_free(receiver->stale.items);
  iso_scene_release(&receiver->scene);
  iso_context_release(&receiver->context);
  iso_free(receiver->held.items);
  iso_free(receiver->drawn.items);
  iso_free(receiver->scratch.of_worker);
  iso_free(receiver->unpacked.items);
  iso_decompressor_destroy(receiver->decompressor);
  iso_free(receiver);
}

const iso_scene *iso_receiver_scene(const iso_receiver *receiver) {
  return &receiver->scene;
}

static void forget_all(iso_receiver *receiver) {
  iso_scene_clear(&receiver->scene);
  iso_context_release(&receiver->context);
  forget_held(receiver);
  receiver->isovalues.count = receiver->sequence = 0;
}

static iso_status get_start(iso_receiver *receiver, iso_reader *reader) {
  const uint64_t sequence = iso_get_number(reader, ISO_CONTROL, INT64_MAX - 1);
  iso_scene_format *format = &receiver->scene.format;
  if (sequence == 0) {
    forget_all(receiver);
    iso_get(reader, ISO_CONTROL, format->shift, sizeof format->shift);
    format->value_type = (iso_type)iso_get_number(reader, ISO_CONTROL, ISO_TYPE_COUNT - 1);
    format->value_components =
        (int32_t)iso_get_number(reader, ISO_CONTROL, ISO_MAX_VALUE_COMPONENTS);
    if (!isfinite(format->shift[0] + format->shift[1] + format->shift[2])) {
      *format = (iso_scene_format){.value_components = 0};
      return ISO_BAD_MESSAGE;
    }
  }
  if (sequence != receiver->sequence++)
    return ISO_BAD_MESSAGE;
  if (!iso_get_number(reader, ISO_CONTROL, 1))
    return ISO_OK;
  const iso_status status = iso_get_parts(reader, format->shift, &receiver->context);
  iso_get_clip_planes(reader, &receiver->context.planes);
  return status;
}

static iso_status get_patches(iso_receiver *receiver, iso_reader *reader) {
  for (;;) {
    const size_t code = iso_get_number(reader, ISO_CONTROL, receiver->held.count + 1);
    if (code == 0)
      return ISO_OK;
    if (code == 1 && !ISO_APPEND(receiver->held, ((held_patch){0})))
      return ISO_OUT_OF_MEMORY;
    held_patch *held = &receiver->held.items[code == 1 ? receiver->held.count - 1 : code - 2];
    if (held->present)
      return ISO_BAD_MESSAGE;
    const iso_status status = iso_get_patch(reader, &receiver->context, &receiver->scene,
                                            receiver->scratch.of_worker, &held->patch, &held->tile);
    held->made_for = NAN;
    if (status != ISO_OK)
      return status;
    if (held->patch && !iso_scene_add(&receiver->scene, held->patch))
      return ISO_OUT_OF_MEMORY;
    held->present = true;
  }
}

/* The next patch of a list, which must be present and drawn or not as given. NULL at the end. */
static held_patch *get_listed(iso_receiver *receiver, iso_reader *reader, size_t *end, bool drawn) {
  const size_t gap = iso_get_number(reader, ISO_CONTROL, receiver->held.count - *end);
  *end = gap ? *end + gap : 0;
  held_patch *held = gap ? &receiver->held.items[*end - 1] : NULL;
  reader->failed |= held && (!held->present || held->drawn != drawn);
  return reader->failed ? NULL : held;
}

static iso_status get_lists(iso_receiver *receiver, iso_reader *reader) {
  size_t end = 0;
  for (int joining = 0; joining < 2; ++joining)
    for (held_patch *held = NULL; (held = get_listed(receiver, reader, &end, !joining));)
      held->drawn = joining;
  for (held_patch *held = NULL; (held = get_listed(receiver, reader, &end, false));
       *held = (held_patch){0}) {
    iso_free(held->tile);
    if (held->patch)
      iso_scene_remove(&receiver->scene, held->patch->slot);
  }
  if (reader->failed || reader->left[ISO_CONTROL] == 0)
    return ISO_OK;
  const size_t count =
      iso_get_number(reader, ISO_CONTROL, reader->left[ISO_CONTROL] / sizeof(double));
  reader->failed |= count == 0;
  if (!ISO_RESERVE(receiver->isovalues, count))
    return ISO_OUT_OF_MEMORY;
  iso_get(reader, ISO_CONTROL, receiver->isovalues.items, count * sizeof(double));
  receiver->isovalues.count = count;
  return ISO_OK;
}

static void remake(void *context, int64_t begin, int64_t end, int worker) {
  iso_receiver *receiver = context;
  for (remaking *job = receiver->stale.items + begin; job < receiver->stale.items + end; ++job)
    job->status =
        iso_patch_of_tile(job->held->tile, job->held->made_for, &receiver->context,
                          &receiver->scene, &receiver->scratch.of_worker[worker], &job->patch);
}

static bool has_same_triangles(const iso_patch *a, const iso_patch *b) {
  return a->vertex_count == b->vertex_count && a->triangle_count == b->triangle_count &&
         memcmp(a->corners, b->corners, a->triangle_count * sizeof(uint16_t[3])) == 0;
}

/* Makes each drawn tile's patch for the isovalue that it now has. */
static iso_status slide_tiles(iso_receiver *receiver) {
  receiver->stale.count = 0;
  for (size_t id = 0; id < receiver->held.count; ++id) {
    held_patch *held = &receiver->held.items[id];
    if (!held->drawn || !held->tile)
      continue;
    if (held->tile->isovalue >= receiver->isovalues.count)
      return ISO_BAD_MESSAGE;
    const double isovalue = receiver->isovalues.items[held->tile->isovalue];
    if (held->made_for != isovalue && !ISO_APPEND(receiver->stale, ((remaking){.held = held})))
      return ISO_OUT_OF_MEMORY;
    held->made_for = isovalue;
  }
  if (receiver->stale.count > 0 && !iso_scratch_reserve(&receiver->scratch))
    return ISO_OUT_OF_MEMORY;
  iso_parallel_for(0, (int64_t)receiver->stale.count, TILES_IN_A_TASK, remake, receiver);
  for (size_t i = 0; i < receiver->stale.count; ++i) {
    const remaking *job = &receiver->stale.items[i];
    const iso_patch *earlier = job->held->patch;
    if (job->status != ISO_OK)
      return job->status;
    if (job->patch && earlier && has_same_triangles(job->patch, earlier)) {
      job->patch->shape = earlier->shape;
      job->patch->earlier_slot = earlier->slot;
    }
    if (earlier)
      iso_scene_remove(&receiver->scene, earlier->slot);
    job->held->patch = job->patch;
    if (job->patch && !iso_scene_add(&receiver->scene, job->patch))
      return ISO_OUT_OF_MEMORY;
  }
  return ISO_OK;
}

static iso_status draw_listed(iso_receiver *receiver) {
  const iso_status status = slide_tiles(receiver);
  if (status != ISO_OK)
    return status;
  receiver->drawn.count = 0;
  for (size_t id = 0; id < receiver->held.count; ++id)
    if (receiver->held.items[id].drawn && receiver->held.items[id].patch &&
        !ISO_APPEND(receiver->drawn, receiver->held.items[id].patch))
      return ISO_OUT_OF_MEMORY;
  /* A new patch may lie where one that was drawn did, and the list would then seem unchanged. */
  if (receiver->stale.count > 0)
    iso_scene_draw_only(&receiver->scene, NULL, 0);
  iso_scene_draw_only(&receiver->scene, receiver->drawn.items, receiver->drawn.count);
  return ISO_OK;
}

iso_status iso_receiver_decode(iso_receiver *receiver, const uint8_t *bytes, size_t size) {
  if (!receiver || (size > 0 && !bytes))
    return ISO_BAD_ARGUMENT;
  if (size == 0)
    return ISO_OK;
  iso_reader reader;
  iso_status status = iso_unpack(bytes, size, receiver->decompressor, &receiver->unpacked, &reader);
  if (status == ISO_OK)
    status = get_start(receiver, &reader);
  if (status == ISO_OK)
    status = get_patches(receiver, &reader);
  if (status == ISO_OK)
    status = get_lists(receiver, &reader);
  for (int stream = 0; status == ISO_OK && stream < ISO_STREAM_COUNT; ++stream)
    if (reader.failed || reader.left[stream] > 0)
      status = ISO_BAD_MESSAGE;
  if (status == ISO_OK)
    status = draw_listed(receiver);
  if (status != ISO_OK)
    forget_all(receiver);
  return status;
}
