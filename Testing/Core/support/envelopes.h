/* The envelope of a message, written from docs/wire.md alone. It lets tests and the fuzzer reach
 * the streams behind zstd and the checksum. */
#ifndef ISO_TEST_ENVELOPES_H
#define ISO_TEST_ENVELOPES_H

#include "isosight/wire.h"

enum { STREAM_COUNT = 10, START_BYTES = 8, CHECKSUM_BYTES = 8 };

typedef struct bytes {
  uint8_t *at;
  size_t size;
} bytes;

/* Returns where the number ends. It takes at most 10 bytes. */
uint8_t *spell_number(uint8_t *to, uint64_t number);

/* Puts the start before a body and the checksum after it. Free the result. */
bytes sealed_body(const uint8_t *body, size_t size);

/* A message with these streams stored as they are. Free the result. */
bytes sealed_streams(const bytes streams[STREAM_COUNT]);

/* Unpacks a sound message. Free each stream. */
void open_streams(const uint8_t *message, bytes streams[STREAM_COUNT]);

/* Whether a renderer or a picker could use the scene without reading astray. */
bool is_safe_to_draw(const iso_scene *scene);

#endif
