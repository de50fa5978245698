/* What page/receiver.js calls. An instance of the module has one receiver and one link. */
#include "isosight/link_policy.h"
#include "staging.h"

#define EXPORT(result, name, parameters)                                                           \
  __attribute__((visibility("default"))) result name parameters;                                   \
  result name parameters

#define NOT_STAGED UINT64_MAX
enum { SPARE_PAGES = 32 /* 59 MB */ };

static iso_receiver *receiver;
static iso_link link_estimate;
static iso_staging staging;
static uint64_t staged_revision = NOT_STAGED;
static ISO_LIST(uint8_t) inbox;

static const iso_scene *scene(void) {
  return iso_receiver_scene(receiver);
}

EXPORT(iso_status, start, (void)) {
  link_estimate = iso_link_untimed();
  return iso_receiver_create(&receiver);
}

EXPORT(const char *, status_text, (iso_status status)) {
  return iso_status_text(status);
}

EXPORT(void, note_exchange, (size_t bytes, double seconds)) {
  iso_link_note_exchange(&link_estimate, bytes, seconds);
}

EXPORT(size_t, message_bytes, (double seconds)) {
  return iso_link_message_bytes(&link_estimate, seconds);
}

/* Where to write a message of that size for decode, or NULL. */
EXPORT(uint8_t *, inbox_for, (size_t size)) {
  return ISO_RESERVE(inbox, size) ? inbox.items : NULL;
}

EXPORT(iso_status, decode, (size_t size)) {
  return iso_receiver_decode(receiver, inbox.items, size);
}

EXPORT(bool, is_staged, (void)) {
  return staged_revision == iso_scene_revision(scene());
}

EXPORT(void, forget_pages, (void)) {
  iso_staging_forget(&staging);
  staged_revision = NOT_STAGED;
}

EXPORT(iso_status, stage, (void)) {
  const bool staged = iso_stage(&staging, scene(), SPARE_PAGES);
  staged_revision = staged ? iso_scene_revision(scene()) : NOT_STAGED;
  return staged ? ISO_OK : ISO_OUT_OF_MEMORY;
}

typedef struct span {
  const void *start;
  size_t bytes;
} span;

#define SPAN_OF(list) ((span){(list).items, (list).count * sizeof *(list).items})

/* The staged vertices, indices, uploads and runs, and the scene's shift. */
EXPORT(const span *, staged_spans, (void)) {
  static span spans[5];
  spans[0] = SPAN_OF(staging.vertices);
  spans[1] = SPAN_OF(staging.indices);
  spans[2] = SPAN_OF(staging.uploads);
  spans[3] = SPAN_OF(staging.runs);
  spans[4] = (span){iso_scene_get_format(scene())->shift, sizeof(double[3])};
  return spans;
}

EXPORT(uint32_t, page_count, (void)) {
  return staging.page_count;
}
