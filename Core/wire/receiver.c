#include "extract/brick.h"
#include "scene/patches.h"
#include "wire/format.h"

#include <math.h>
#include <string.h>

/* The scene hands out slots by the rule for ids, so a patch's slot is its id. */
struct iso_receiver {
  iso_scene scene;
  ISO_LIST(bool) drawn; /* by slot */
  uint32_t sequence;    /* of the message that is due */
};

iso_status iso_receiver_create(iso_receiver **receiver) {
  if (!receiver)
    return ISO_BAD_ARGUMENT;
  *receiver = iso_alloc_zeroed(1, sizeof **receiver);
  return *receiver ? ISO_OK : ISO_OUT_OF_MEMORY;
}

void iso_receiver_destroy(iso_receiver *receiver) {
  if (!receiver)
    return;
  iso_scene_release(&receiver->scene);
  iso_free(receiver->drawn.items);
  iso_free(receiver);
}

const iso_scene *iso_receiver_scene(const iso_receiver *receiver) {
  return &receiver->scene;
}

typedef struct reader {
  const uint8_t *next;
  size_t left;
} reader;

static bool take(reader *from, void *to, size_t size) {
  if (size > from->left)
    return false;
  memcpy(to, from->next, size);
  from->next += size;
  from->left -= size;
  return true;
}

/* The id of a patch that is present and not drawn. */
static bool take_id(const iso_receiver *receiver, reader *from, uint32_t *id) {
  return take(from, id, sizeof *id) && iso_scene_patch(&receiver->scene, *id) &&
         !receiver->drawn.items[*id];
}

static bool head_is_sound(const iso_wire_patch *head) {
  bool sound = head->vertex_count >= 1 && head->vertex_count <= ISO_BRICK_MAX_CORNERS &&
               head->triangle_count >= 1 && head->triangle_count <= ISO_BRICK_MAX_TRIANGLES;
  const iso_patch_origin *origin = &head->origin;
  for (int axis = 0; axis < 3; ++axis)
    sound = sound && origin->corner[axis] >= 0 && origin->corner[axis] < ISO_MAX_SAMPLES;
  for (int axis = 0; axis < 2; ++axis)
    sound = sound && origin->samples[axis] >= 2 && origin->samples[axis] <= ISO_MAX_SAMPLES;
  return sound && (double)origin->samples[0] * origin->samples[1] * origin->corner[2] <= 0x1p48;
}

static iso_status take_patch(iso_receiver *receiver, reader *from) {
  iso_scene *scene = &receiver->scene;
  iso_wire_patch head;
  if (!take(from, &head, sizeof head) || !head_is_sound(&head))
    return ISO_BAD_MESSAGE;
  const size_t size =
      iso_patch_payload_size(&scene->format, head.vertex_count, head.triangle_count);
  if (size > from->left)
    return ISO_BAD_MESSAGE;
  iso_patch *patch = iso_scene_new_patch(scene, head.vertex_count, head.triangle_count);
  if (!patch || !iso_scene_add(scene, patch) || !ISO_RESERVE(receiver->drawn, scene->slots.count))
    return ISO_OUT_OF_MEMORY;
  receiver->drawn.items[patch->slot] = false;
  patch->origin = head.origin;
  memcpy(patch->bounds, head.bounds, sizeof patch->bounds);
  (void)take(from, patch->values, size);
  uint16_t greatest = 0;
  for (uint32_t i = 0; i < 3 * head.triangle_count; ++i)
    greatest = ISO_MAX(greatest, patch->corners[i]);
  return greatest < head.vertex_count ? ISO_OK : ISO_BAD_MESSAGE;
}

static iso_status take_header(iso_receiver *receiver, reader *from, iso_wire_header *header) {
  uint32_t start[2];
  reader peek = *from;
  if (!take(&peek, start, sizeof start) || start[0] != ISO_WIRE_MAGIC)
    return ISO_BAD_MESSAGE;
  if (start[1] != ISO_WIRE_VERSION)
    return ISO_WRONG_VERSION;
  if (!take(from, header, sizeof *header) ||
      (header->sequence != 0 && header->sequence != receiver->sequence))
    return ISO_BAD_MESSAGE;
  receiver->sequence = header->sequence + 1;
  if (header->sequence > 0)
    return ISO_OK;
  if (header->value_type >= ISO_TYPE_COUNT || header->value_components > ISO_MAX_VALUE_COMPONENTS ||
      !isfinite(header->shift[0] + header->shift[1] + header->shift[2]))
    return ISO_BAD_MESSAGE;
  iso_scene_clear(&receiver->scene);
  receiver->scene.format =
      (iso_scene_format){{header->shift[0], header->shift[1], header->shift[2]},
                         (iso_type)header->value_type,
                         (int32_t)header->value_components};
  return ISO_OK;
}

typedef struct shortening {
  iso_receiver *receiver;
  uint32_t left;
} shortening;

static bool is_kept(void *context, const iso_patch *patch) {
  shortening *list = context;
  const bool kept = list->left > 0;
  list->left -= kept;
  list->receiver->drawn.items[patch->slot] = kept;
  return kept;
}

static iso_status decode(iso_receiver *receiver, reader *from) {
  iso_scene *scene = &receiver->scene;
  iso_wire_header header;
  iso_status status = take_header(receiver, from, &header);
  if (status != ISO_OK)
    return status;
  if (header.kept_count > scene->drawn.count)
    return ISO_BAD_MESSAGE;
  iso_scene_filter(scene, is_kept, &(shortening){receiver, header.kept_count});
  uint32_t id = 0;
  for (uint32_t i = 0; i < header.dropped_count; ++i) {
    if (!take_id(receiver, from, &id))
      return ISO_BAD_MESSAGE;
    iso_scene_remove(scene, id);
  }
  for (uint32_t i = 0; i < header.patch_count; ++i) {
    status = take_patch(receiver, from);
    if (status != ISO_OK)
      return status;
  }
  for (uint32_t i = 0; i < header.appended_count; ++i) {
    if (!take_id(receiver, from, &id))
      return ISO_BAD_MESSAGE;
    receiver->drawn.items[id] = true;
    iso_scene_draw(scene, scene->slots.items[id]);
  }
  return from->left == 0 ? ISO_OK : ISO_BAD_MESSAGE;
}

iso_status iso_receiver_decode(iso_receiver *receiver, const uint8_t *bytes, size_t size) {
  if (!receiver || (size > 0 && !bytes))
    return ISO_BAD_ARGUMENT;
  const iso_status status = size == 0 ? ISO_OK : decode(receiver, &(reader){bytes, size});
  if (status != ISO_OK) {
    iso_scene_clear(&receiver->scene);
    receiver->sequence = 0;
  }
  return status;
}
