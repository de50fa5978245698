#include "scene/patches.h"
#include "wire/format.h"

#include <string.h>

typedef struct sent_patch {
  uint64_t serial; /* 0 if the receiver has nothing for this slot */
  uint32_t id;
} sent_patch;

struct iso_sender {
  ISO_LIST(sent_patch) sent; /* by the scene's slot */
  ISO_LIST(uint32_t) free_ids;
  uint32_t id_count;
  ISO_LIST(uint64_t) drawn; /* the receiver's draw list, as serials */
  uint32_t sequence;
  ISO_LIST(uint8_t) bytes;
};

iso_status iso_sender_create(iso_sender **sender) {
  if (!sender)
    return ISO_BAD_ARGUMENT;
  *sender = iso_alloc_zeroed(1, sizeof **sender);
  return *sender ? ISO_OK : ISO_OUT_OF_MEMORY;
}

void iso_sender_destroy(iso_sender *sender) {
  if (!sender)
    return;
  iso_free(sender->sent.items);
  iso_free(sender->free_ids.items);
  iso_free(sender->drawn.items);
  iso_free(sender->bytes.items);
  iso_free(sender);
}

void iso_sender_restart(iso_sender *sender) {
  if (sender->sent.items)
    memset(sender->sent.items, 0, sender->sent.count * sizeof *sender->sent.items);
  sender->sent.count = sender->free_ids.count = sender->drawn.count = 0;
  sender->id_count = sender->sequence = 0;
}

static bool put(iso_sender *sender, const void *bytes, size_t size) {
  if (!ISO_RESERVE(sender->bytes, sender->bytes.count + size))
    return false;
  memcpy(sender->bytes.items + sender->bytes.count, bytes, size);
  sender->bytes.count += size;
  return true;
}

static bool is_sent(const iso_sender *sender, const iso_patch *patch) {
  return patch && patch->slot < sender->sent.count &&
         sender->sent.items[patch->slot].serial == patch->serial;
}

/* Starting anew is shorter than dropping every patch, and lets the format change. */
static bool nothing_is_shared(const iso_sender *sender, const iso_scene *scene) {
  for (size_t slot = 0; slot < sender->sent.count; ++slot)
    if (is_sent(sender, iso_scene_patch(scene, slot)))
      return false;
  return true;
}

static bool put_dropped(iso_sender *sender, const iso_scene *scene, iso_wire_header *header) {
  for (size_t slot = 0; slot < sender->sent.count; ++slot) {
    sent_patch *sent = &sender->sent.items[slot];
    if (sent->serial == 0 || is_sent(sender, iso_scene_patch(scene, slot)))
      continue;
    sent->serial = 0;
    ++header->dropped_count;
    if (!ISO_APPEND(sender->free_ids, sent->id) || !put(sender, &sent->id, sizeof sent->id))
      return false;
  }
  return true;
}

static bool put_patch(iso_sender *sender, const iso_scene *scene, const iso_patch *patch) {
  const uint32_t id = sender->free_ids.count > 0 ? sender->free_ids.items[--sender->free_ids.count]
                                                 : sender->id_count++;
  sender->sent.items[patch->slot] = (sent_patch){patch->serial, id};
  iso_wire_patch head = {.vertex_count = patch->vertex_count,
                         .triangle_count = patch->triangle_count,
                         .origin = patch->origin};
  memcpy(head.bounds, patch->bounds, sizeof head.bounds);
  return put(sender, &head, sizeof head) &&
         put(sender, patch->values,
             iso_patch_payload_size(&scene->format, patch->vertex_count, patch->triangle_count));
}

static bool put_draw_list(iso_sender *sender, const iso_scene *scene, iso_wire_header *header) {
  if (!ISO_RESERVE(sender->drawn, scene->drawn.count))
    return false;
  for (size_t i = 0; i < scene->drawn.count; ++i) {
    const iso_patch *patch = scene->drawn.items[i];
    if (!is_sent(sender, patch))
      continue;
    const size_t at = header->kept_count + header->appended_count;
    if (header->appended_count == 0 && at < sender->drawn.count &&
        sender->drawn.items[at] == patch->serial) {
      ++header->kept_count;
      continue;
    }
    sender->drawn.items[at] = patch->serial;
    ++header->appended_count;
    if (!put(sender, &sender->sent.items[patch->slot].id, sizeof(uint32_t)))
      return false;
  }
  sender->drawn.count = header->kept_count + header->appended_count;
  return true;
}

static bool encode(iso_sender *sender, const iso_scene *scene, size_t patch_bytes,
                   iso_message *message) {
  const bool was_empty = sender->sequence > 0 && sender->id_count == 0;
  if (nothing_is_shared(sender, scene) && !(was_empty && scene->drawn.count == 0))
    iso_sender_restart(sender);
  const size_t drawn_before = sender->drawn.count;
  iso_wire_header header = {.magic = ISO_WIRE_MAGIC,
                            .version = ISO_WIRE_VERSION,
                            .sequence = sender->sequence,
                            .value_type = scene->format.value_type,
                            .value_components = (uint32_t)scene->format.value_components};
  memcpy(header.shift, scene->format.shift, sizeof header.shift);
  sender->bytes.count = 0;
  if (!put(sender, &header, sizeof header) || !put_dropped(sender, scene, &header) ||
      !ISO_RESERVE(sender->sent, scene->slots.count))
    return false;
  sender->sent.count = ISO_MAX(sender->sent.count, scene->slots.count);

  message->complete = true;
  for (size_t i = 0; i < scene->drawn.count && message->complete; ++i) {
    if (is_sent(sender, scene->drawn.items[i]))
      continue;
    message->complete = header.patch_count == 0 || sender->bytes.count < patch_bytes;
    if (message->complete && !put_patch(sender, scene, scene->drawn.items[i]))
      return false;
    header.patch_count += message->complete;
  }
  if (!put_draw_list(sender, scene, &header))
    return false;
  memcpy(sender->bytes.items, &header, sizeof header);

  const bool changed = header.sequence == 0 || sender->bytes.count > sizeof header ||
                       header.kept_count < drawn_before;
  sender->sequence += changed;
  message->bytes = sender->bytes.items;
  message->size = changed ? sender->bytes.count : 0;
  return true;
}

iso_status iso_sender_encode(iso_sender *sender, const iso_scene *scene, size_t patch_bytes,
                             iso_message *message) {
  if (!sender || !scene || !message)
    return ISO_BAD_ARGUMENT;
  if (encode(sender, scene, patch_bytes, message))
    return ISO_OK;
  iso_sender_restart(sender);
  return ISO_OUT_OF_MEMORY;
}
