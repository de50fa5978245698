/* A sender and its receiver, and small conversations between them. */
#ifndef ISO_TEST_WIRES_H
#define ISO_TEST_WIRES_H

#include "envelopes.h"
#include "viewers.h"

enum { TRANSFER_COUNT = ISO_TRANSFER_TRIANGLES + 1 };

typedef struct wire {
  iso_sender *sender;
  iso_receiver *receiver;
  const iso_scene *copy;
  iso_send_options options;
} wire;

/* With no limits, and no gaps allowed. */
wire open_wire(iso_transfer transfer);

/* From a block of exactly that size. A refusal must leave the receiver with nothing. */
iso_status deliver(const wire *over, const uint8_t *message, size_t size);

/* The message's bytes last until the end of the test. */
iso_message send_once(const wire *over, iso_engine *engine);

/* Sends until nothing is left, and returns the totals. */
iso_message synchronise(const wire *over, iso_engine *engine);

/* Of everything about the drawn triangles but their order and which corner comes first. */
uint64_t hash_triangles(const iso_scene *scene);

/* What a new receiver makes of the engine's scene. */
uint64_t hash_of_fresh_copy(iso_transfer transfer, iso_engine *engine);

/* A message that stands alone, and one that hides, drops and adds patches. */
typedef struct conversation {
  iso_message messages[2];
  uint64_t hashes[2]; /* of the receiver's triangles after each */
} conversation;

/* One for each kind of record, in the order of their numbers. Between them they have both kinds of
 * grid, values on samples and on cells, whole and fractional samples, and a clipping plane. */
enum { RECORD_KIND_COUNT = 6 };
conversation conversation_in(int record_kind);

#endif
