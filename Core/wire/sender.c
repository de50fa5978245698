/* Turns snapshots of a scene into messages that bring a receiver's copy up to date. */
#include "engine/snapshot.h"
#include "runtime/parallel.h"
#include "wire/cache_mirror.h"
#include "wire/records.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH = 128, MOST_UNPACKED = 32 << 20 };

/* A patch that the receiver has, so that it need not be written and hashed again. */
typedef struct known_patch {
  uint64_t serial;
  uint64_t birth;
  uint32_t id;
  uint32_t pixels;
} known_patch;

typedef struct missing_patch {
  const iso_patch *patch;
  uint32_t pixels;
  uint32_t position;
} missing_patch;

struct iso_sender {
  iso_cache_mirror mirror;
  ISO_LIST(known_patch) known; /* by the scene's slot */
  ISO_LIST(missing_patch) missing;
  ISO_LIST(uint64_t) part_hashes;
  uint64_t planes_hash;
  uint64_t context_hash;
  iso_scene_format format;
  iso_transfer transfer;
  uint64_t sequence;
  uint64_t call;
  uint64_t replacements; /* the scene's, when the receiver's draw list last followed it */
  bool shows_something;
  bool sliding;
  bool plain;
  bool rounds_coarse;
  ISO_LIST(double) isovalues; /* that the receiver has */
  double packing;             /* how much the last message shrank */
  double backlog;
  iso_writer message;
  iso_writer records[BATCH];
  XXH128_hash_t hashes[BATCH];
  size_t tile_bytes[BATCH];
  iso_thread_scratch scratch;
  iso_bytes bytes;
  iso_compressor *compressor;
};

iso_status iso_sender_create(iso_sender **sender) {
  if (!sender)
    return ISO_BAD_ARGUMENT;
  iso_sender *made = iso_alloc_zeroed(1, sizeof *made);
  if (made)
    made->compressor = iso_compressor_create();
  if (!made || !made->compressor) {
    iso_free(made);
    return ISO_OUT_OF_MEMORY;
  }
  made->packing = 0.7;
  *sender = made;
  return ISO_OK;
}

void iso_sender_destroy(iso_sender *sender) {
  if (!sender)
    return;
  iso_mirror_release(&sender->mirror);
  iso_free(sender->known.items);
  iso_free(sender->isovalues.items);
  iso_free(sender->missing.items);
  iso_free(sender->part_hashes.items);
  iso_writer_release(&sender->message);
  for (int i = 0; i < BATCH; ++i)
    iso_writer_release(&sender->records[i]);
  iso_free(sender->scratch.of_worker);
  iso_free(sender->bytes.items);
  iso_compressor_destroy(sender->compressor);
  iso_free(sender);
}

void iso_sender_set_sliding(iso_sender *sender, bool sliding) {
  if (sliding != sender->sliding)
    iso_sender_restart(sender);
  sender->sliding = sliding;
}

void iso_sender_set_plain(iso_sender *sender, bool plain) {
  sender->plain = plain;
}

static bool sends_tiles(const iso_sender *sender) {
  return sender->sliding && sender->transfer == ISO_TRANSFER_SAMPLES;
}

void iso_sender_restart(iso_sender *sender) {
  sender->isovalues.count = 0;
  iso_mirror_clear(&sender->mirror);
  sender->sequence = sender->context_hash = 0;
  sender->shows_something = false;
}

static bool same_format(const iso_scene_format *a, const iso_scene_format *b) {
  return a->shift[0] == b->shift[0] && a->shift[1] == b->shift[1] && a->shift[2] == b->shift[2] &&
         a->value_type == b->value_type && a->value_components == b->value_components;
}

static uint64_t hash_from(const iso_writer *writer, size_t start) {
  return writer->failed ? 0
                        : XXH3_64bits(writer->streams[ISO_CONTROL].items + start,
                                      writer->streams[ISO_CONTROL].count - start);
}

/* Writes the context to learn its hashes, and takes it back if the receiver has it. */
static bool put_context(iso_sender *sender, const iso_snapshot *snapshot) {
  iso_writer *writer = &sender->message;
  size_t *size = &writer->streams[ISO_CONTROL].count;
  const size_t start = *size;
  writer->failed |= !ISO_RESERVE(sender->part_hashes, snapshot->part_count);
  iso_put_byte(writer, ISO_CONTROL, 1);
  iso_put_number(writer, ISO_CONTROL, snapshot->part_count);
  for (size_t i = 0; i < snapshot->part_count && !writer->failed; ++i) {
    const size_t part_start = *size;
    iso_put_part(writer, &snapshot->parts[i]);
    sender->part_hashes.items[i] = hash_from(writer, part_start);
  }
  const size_t planes_start = *size;
  iso_put_clip_planes(writer, &snapshot->planes);
  sender->planes_hash = hash_from(writer, planes_start);
  const uint64_t before = sender->context_hash;
  sender->context_hash = hash_from(writer, start);
  if (sender->context_hash != before)
    return true;
  *size = start;
  iso_put_byte(writer, ISO_CONTROL, 0);
  return false;
}

static int most_pixels_first(const void *a, const void *b) {
  const missing_patch *left = a;
  const missing_patch *right = b;
  return left->pixels != right->pixels      ? (left->pixels > right->pixels ? -1 : 1)
         : left->position < right->position ? -1
                                            : 1;
}

static void sort_missing(iso_sender *sender, const iso_snapshot *snapshot) {
  const size_t slots = snapshot->scene->slots.count;
  if (snapshot->owner_count == 0 || sender->missing.count < 2)
    return;
  for (size_t slot = 0; slot < slots; ++slot)
    sender->known.items[slot].pixels = 0;
  /* Every fourth sample, in a different column of each row. */
  for (size_t i = 0; i < snapshot->owner_count; i += 4) {
    const size_t owner = (size_t)snapshot->owners[i + i / 4 % 4];
    if (owner > 0 && owner <= slots)
      ++sender->known.items[owner - 1].pixels;
  }
  for (size_t i = 0; i < sender->missing.count; ++i)
    sender->missing.items[i].pixels =
        sender->known.items[sender->missing.items[i].patch->slot].pixels;
  qsort(sender->missing.items, sender->missing.count, sizeof *sender->missing.items,
        most_pixels_first);
}

/* Samples cannot describe a coarse patch, and as strips a preview would cost more than the exact
 * picture. So it goes as weights, unless it is the detail that was asked for. */
static void choose_rounding(iso_sender *sender, const iso_snapshot *snapshot) {
  const bool rounds = sender->transfer == ISO_TRANSFER_SAMPLES && snapshot->wants_level_0;
  const iso_scene *scene = snapshot->scene;
  const size_t slots = ISO_MIN(scene->slots.count, sender->known.capacity);
  for (size_t slot = 0; sender->rounds_coarse && !rounds && slot < slots; ++slot)
    if (scene->slots.items[slot] && scene->slots.items[slot]->origin.level > 0)
      sender->known.items[slot].serial = 0;
  sender->rounds_coarse = rounds;
}

/* False if there is an outdated patch that the receiver lacks. */
static bool list_missing(iso_sender *sender, const iso_snapshot *snapshot) {
  const iso_scene *scene = snapshot->scene;
  choose_rounding(sender, snapshot);
  sender->missing.count = 0;
  sender->message.failed |= !ISO_RESERVE(sender->known, scene->slots.count) ||
                            !ISO_RESERVE(sender->missing, scene->drawn.count);
  bool current = true;
  for (uint32_t i = 0; i < scene->drawn.count && !sender->message.failed; ++i) {
    const iso_patch *patch = scene->drawn.items[i];
    const known_patch *known = &sender->known.items[patch->slot];
    if (known->serial == patch->serial && known->id < sender->mirror.held.count &&
        sender->mirror.held.items[known->id].birth == known->birth)
      sender->mirror.held.items[known->id].last_wanted = sender->call;
    else if (iso_is_outdated(snapshot->keys, iso_key_of(snapshot->keys, patch)))
      current = false;
    else
      sender->missing.items[sender->missing.count++] = (missing_patch){patch, 0, i};
  }
  return current;
}

typedef struct write_job {
  iso_sender *sender;
  const iso_snapshot *snapshot;
  const missing_patch *patches;
} write_job;

static void write_records(void *context, int64_t begin, int64_t end, int worker) {
  const write_job *job = context;
  iso_sender *sender = job->sender;
  const iso_snapshot *snapshot = job->snapshot;
  for (int64_t i = begin; i < end; ++i) {
    iso_writer *record = &sender->records[i];
    const iso_patch_key key = iso_key_of(snapshot->keys, job->patches[i].patch);
    iso_writer_clear(record);
    iso_scratch *scratch = &sender->scratch.of_worker[worker];
    sender->tile_bytes[i] =
        sends_tiles(sender)
            ? iso_put_patch_as_tile(record, snapshot, job->patches[i].patch, scratch)
            : 0;
    if (sender->tile_bytes[i] == 0)
      iso_put_patch(record, snapshot, job->patches[i].patch,
                    sender->rounds_coarse && key.brick.node.level > 0 ? ISO_TRANSFER_WEIGHTS
                                                                      : sender->transfer,
                    scratch);
    XXH128_hash_t parts[ISO_STREAM_COUNT + 1] = {
        {sender->part_hashes.items[key.brick.part], key.planes ? sender->planes_hash : 0}};
    for (int stream = 0; stream < ISO_STREAM_COUNT; ++stream)
      parts[stream + 1] =
          XXH3_128bits(record->streams[stream].items, record->streams[stream].count);
    sender->hashes[i] = XXH3_128bits(parts, sizeof parts);
  }
}

static void write_batch(iso_sender *sender, const iso_snapshot *snapshot, size_t first) {
  const missing_patch *patches = sender->missing.items + first;
  const size_t count = ISO_MIN(sender->missing.count - first, BATCH);
  if (sender->transfer < ISO_TRANSFER_STRIPS) {
    for (size_t i = 0; i < count; ++i)
      iso_surface_set_request(snapshot->surfaces, iso_key_of(snapshot->keys, patches[i].patch));
    iso_surface_set_fetch(snapshot->surfaces);
  }
  iso_parallel_for(0, (int64_t)count, 8, write_records, &(write_job){sender, snapshot, patches});
}

static void send_unless_held(iso_sender *sender, const iso_patch *patch, size_t record,
                             iso_message *message) {
  iso_writer *writer = &sender->message;
  int64_t id = iso_mirror_find(&sender->mirror, sender->hashes[record]);
  writer->failed |= sender->records[record].failed;
  if (id == ISO_NOT_HELD) {
    const size_t bytes =
        sender->tile_bytes[record] +
        iso_pool_block_size(sizeof *patch + iso_patch_payload_size(&sender->format,
                                                                   patch->vertex_count,
                                                                   patch->triangle_count));
    const int64_t unused = (int64_t)sender->mirror.held.count;
    id = iso_mirror_add(&sender->mirror, sender->hashes[record], (uint32_t)bytes);
    writer->failed |= id == ISO_NOT_HELD;
    if (id == ISO_NOT_HELD)
      return;
    iso_put_number(writer, ISO_CONTROL, id == unused ? 1 : (uint64_t)id + 2);
    for (int stream = 0; stream < ISO_STREAM_COUNT; ++stream)
      iso_put(writer, (size_t)stream, sender->records[record].streams[stream].items,
              sender->records[record].streams[stream].count);
    message->triangles += patch->triangle_count;
  }
  sender->mirror.held.items[id].last_wanted = sender->call;
  sender->known.items[patch->slot] =
      (known_patch){patch->serial, sender->mirror.held.items[id].birth, (uint32_t)id, 0};
}

/* True if none is left for later. */
static bool put_missing(iso_sender *sender, const iso_snapshot *snapshot, size_t message_bytes,
                        iso_message *message) {
  iso_writer *writer = &sender->message;
  const double packing = sender->plain ? 1 : sender->packing;
  const size_t most = (size_t)ISO_MIN((double)message_bytes / packing, MOST_UNPACKED);
  writer->failed |= sender->missing.count > 0 && !iso_scratch_reserve(&sender->scratch);
  size_t done = 0;
  for (; done < sender->missing.count && !writer->failed &&
         (message->triangles == 0 || iso_writer_size(writer) < most);
       ++done) {
    if (done % BATCH == 0)
      write_batch(sender, snapshot, done);
    send_unless_held(sender, sender->missing.items[done].patch, done % BATCH, message);
  }
  iso_put_number(writer, ISO_CONTROL, 0);
  sender->backlog =
      (double)(sender->missing.count - done) / (double)ISO_MAX(snapshot->scene->drawn.count, 1);
  return done == sender->missing.count;
}

static void put_start(iso_sender *sender, const iso_scene_format *format, iso_transfer transfer) {
  if (!same_format(&sender->format, format) || transfer != sender->transfer)
    iso_sender_restart(sender);
  sender->format = *format;
  sender->transfer = transfer;
  iso_writer *writer = &sender->message;
  iso_writer_clear(writer);
  iso_put_number(writer, ISO_CONTROL, sender->sequence);
  if (sender->sequence > 0)
    return;
  iso_put(writer, ISO_CONTROL, format->shift, sizeof format->shift);
  iso_put_number(writer, ISO_CONTROL, format->value_type);
  iso_put_number(writer, ISO_CONTROL, (uint64_t)format->value_components);
}

static iso_following following_for(const iso_sender *sender, const iso_snapshot *snapshot,
                                   bool gaps_allowed, bool complete) {
  const iso_scene *scene = snapshot->scene;
  if (gaps_allowed || !sender->shows_something)
    return ISO_FOLLOW;
  /* New parts empty the scene before there is a picture of them. */
  if (scene->drawn.count == 0 && !snapshot->has_picture)
    return ISO_HOLD;
  if (complete)
    return ISO_FOLLOW;
  /* After a move, what became hidden stays until what hides it is there. */
  return sender->replacements == scene->replacements ? ISO_ONLY_ADD : ISO_HOLD;
}

/* Tiles follow the isovalues only together with a draw list that is of those isovalues. */
static void put_isovalues(iso_sender *sender, const iso_snapshot *snapshot) {
  const iso_scene *scene = snapshot->scene;
  const size_t count = snapshot->isovalue_count;
  const size_t bytes = count * sizeof(double);
  if (scene->drawn.count == 0 ||
      iso_key_of(snapshot->keys, scene->drawn.items[0]).surface != snapshot->keys->surface ||
      (count == sender->isovalues.count &&
       memcmp(sender->isovalues.items, snapshot->isovalues, bytes) == 0))
    return;
  iso_put_number(&sender->message, ISO_CONTROL, count);
  iso_put(&sender->message, ISO_CONTROL, snapshot->isovalues, bytes);
  sender->message.failed |= !ISO_RESERVE(sender->isovalues, count);
  if (sender->message.failed)
    return;
  memcpy(sender->isovalues.items, snapshot->isovalues, bytes);
  sender->isovalues.count = count;
}

static iso_status encode(iso_sender *sender, const iso_snapshot *snapshot,
                         const iso_send_options *options, iso_message *message) {
  const iso_scene *scene = snapshot->scene;
  iso_writer *writer = &sender->message;
  *message = (iso_message){0};
  ++sender->call;
  put_start(sender, &scene->format, options->transfer);
  const bool new_context = put_context(sender, snapshot);
  const size_t unchanged_size = iso_writer_size(writer) + 4; /* four empty lists */

  const bool current = list_missing(sender, snapshot);
  if (!current)
    sender->missing.count = 0;
  if (!writer->failed)
    sort_missing(sender, snapshot);
  message->complete = put_missing(sender, snapshot, options->message_bytes, message);
  const iso_following following =
      current ? following_for(sender, snapshot, options->gaps_allowed, message->complete)
              : ISO_HOLD;
  iso_mirror_put_draw_list(&sender->mirror, sender->call, following, writer);
  if (following == ISO_FOLLOW) {
    sender->replacements = scene->replacements;
    sender->shows_something = scene->drawn.count > 0;
  }
  iso_mirror_put_drops(&sender->mirror, sender->call, options->cache_bytes, writer);
  if (sends_tiles(sender) && following != ISO_HOLD)
    put_isovalues(sender, snapshot);

  const iso_status read_error =
      sender->missing.count > 0 ? iso_surface_set_take_error(snapshot->surfaces) : ISO_OK;
  if (read_error == ISO_OK && !writer->failed && !new_context &&
      iso_writer_size(writer) == unchanged_size)
    return ISO_OK;
  if (read_error != ISO_OK ||
      !iso_pack(writer, sender->plain ? NULL : sender->compressor, &sender->bytes)) {
    iso_sender_restart(sender);
    *message = (iso_message){0};
    return read_error == ISO_OK ? ISO_OUT_OF_MEMORY : read_error;
  }
  ++sender->sequence;
  if (message->triangles > 0)
    sender->packing = ISO_MAX(0.2, (double)sender->bytes.count / (double)iso_writer_size(writer));
  message->bytes = sender->bytes.items;
  message->size = sender->bytes.count;
  return ISO_OK;
}

double iso_sender_backlog(const iso_sender *sender) {
  return sender->backlog;
}

iso_status iso_sender_encode(iso_sender *sender, iso_engine *engine,
                             const iso_send_options *options, iso_message *message) {
  if (!sender || !engine || !options || !message ||
      (unsigned)options->transfer > ISO_TRANSFER_TRIANGLES)
    return ISO_BAD_ARGUMENT;
  const iso_snapshot snapshot = iso_engine_snapshot(engine);
  return encode(sender, &snapshot, options, message);
}
