#include "wire/records.h"

#include <math.h>

typedef struct held_patch {
  iso_patch *patch; /* NULL if the planes left nothing of it */
  bool present;
  bool drawn;
} held_patch;

struct iso_receiver {
  iso_scene scene;
  iso_context context;
  ISO_LIST(held_patch) held; /* by id */
  ISO_LIST(const iso_patch *) drawn;
  uint64_t sequence; /* of the message that is due */
  iso_workshop *workshop;
  iso_bytes unpacked;
  ZSTD_DCtx *decompressor;
};

static const iso_volume *grid_of(const void *owner, uint32_t tag) {
  const iso_context *context = owner;
  for (size_t i = 0; i < context->part_count; ++i)
    if (context->parts[i].tag == tag)
      return &context->parts[i].grid;
  return NULL;
}

iso_status iso_receiver_create(iso_receiver **receiver) {
  if (!receiver)
    return ISO_BAD_ARGUMENT;
  iso_receiver *made = iso_alloc_zeroed(1, sizeof *made);
  if (made) {
    made->workshop = iso_alloc_zeroed(1, sizeof *made->workshop);
    made->decompressor = ZSTD_createDCtx();
  }
  if (!made || !made->workshop || !made->decompressor) {
    iso_receiver_destroy(made);
    return ISO_OUT_OF_MEMORY;
  }
  made->scene.grid_of = grid_of;
  made->scene.owner = &made->context;
  *receiver = made;
  return ISO_OK;
}

void iso_receiver_destroy(iso_receiver *receiver) {
  if (!receiver)
    return;
  iso_scene_release(&receiver->scene);
  iso_context_release(&receiver->context);
  iso_free(receiver->held.items);
  iso_free(receiver->drawn.items);
  iso_free(receiver->workshop);
  iso_free(receiver->unpacked.items);
  ZSTD_freeDCtx(receiver->decompressor);
  iso_free(receiver);
}

const iso_scene *iso_receiver_scene(const iso_receiver *receiver) {
  return &receiver->scene;
}

static void forget_all(iso_receiver *receiver) {
  iso_scene_clear(&receiver->scene);
  iso_context_release(&receiver->context);
  receiver->held.count = 0;
  receiver->sequence = 0;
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
                                            receiver->workshop, &held->patch);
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
  receiver->drawn.count = 0;
  for (size_t id = 0; id < receiver->held.count; ++id)
    if (receiver->held.items[id].drawn && receiver->held.items[id].patch &&
        !ISO_APPEND(receiver->drawn, receiver->held.items[id].patch))
      return ISO_OUT_OF_MEMORY;
  iso_scene_draw_only(&receiver->scene, receiver->drawn.items, receiver->drawn.count);
  for (held_patch *held = NULL; (held = get_listed(receiver, reader, &end, false));
       *held = (held_patch){0})
    if (held->patch)
      iso_scene_remove(&receiver->scene, held->patch->slot);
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
  if (status != ISO_OK)
    forget_all(receiver);
  return status;
}
