/* Keeps a copy of an engine's scene on another machine. A sender turns what changed into a message,
 * and its receiver applies each message, in order. docs/wire.md gives the format.
 *
 * The receiver caches patches by their content, so those of an earlier isovalue or time step are
 * not sent again. Only the sender decides what the receiver drops. */
#ifndef ISOSIGHT_WIRE_H
#define ISOSIGHT_WIRE_H

#include "isosight/engine.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { ISO_WIRE_VERSION = 2 };

/* Where the pipeline is split, after Engel, Westermann and Ertl (1999). */
typedef enum iso_transfer {
  ISO_TRANSFER_WEIGHTS, /* points within 1/256 of a cell, and normals within 2 degrees */
  ISO_TRANSFER_SAMPLES, /* exact at the detail that was asked for; the rest are always exact */
  ISO_TRANSFER_STRIPS,
  ISO_TRANSFER_TRIANGLES
} iso_transfer;

typedef struct iso_send_options {
  iso_transfer transfer;
  size_t message_bytes; /* roughly; a message has at least one patch */
  size_t cache_bytes;   /* the receiver's memory for patches, beyond which undrawn ones go */
  bool gaps_allowed;    /* else a picture that replaces another is shown only once it is whole */
} iso_send_options;

typedef struct iso_message {
  const uint8_t *bytes; /* valid until the sender's next call */
  size_t size;          /* 0 when the receiver is up to date */
  int64_t triangles;    /* in its new patches */
  bool complete;        /* false when drawn patches are left for the next message */
} iso_message;

typedef struct iso_sender iso_sender;

iso_status iso_sender_create(iso_sender **sender);
void iso_sender_destroy(iso_sender *sender);

/* With ISO_TRANSFER_SAMPLES, sends all of a brick's samples, and not just those that its vertices
 * need. That takes more bytes at first, and then none when the isovalue moves. Default: off. */
void iso_sender_set_sliding(iso_sender *sender, bool sliding);

/* Leaves the streams uncompressed, for a receiver without zstd or a link that compresses by itself.
 * message_bytes then counts those plain bytes. Default: off. */
void iso_sender_set_plain(iso_sender *sender, bool plain);

/* Makes the next message stand alone, for a receiver that is new or has failed. */
void iso_sender_restart(iso_sender *sender);

/* Writes the next message. Call it after a step, before any of the engine's setters. Patches that
 * cover more of the picture go first. A failure restarts the sender. */
iso_status iso_sender_encode(iso_sender *sender, iso_engine *engine,
                             const iso_send_options *options, iso_message *message);

/* The share of the drawn patches that the last message has left for later ones. */
double iso_sender_backlog(const iso_sender *sender);

typedef struct iso_receiver iso_receiver;

iso_status iso_receiver_create(iso_receiver **receiver);
void iso_receiver_destroy(iso_receiver *receiver);

/* Trusts nothing in the message. A failure empties the scene, and the sender must restart. */
iso_status iso_receiver_decode(iso_receiver *receiver, const uint8_t *bytes, size_t size);
const iso_scene *iso_receiver_scene(const iso_receiver *receiver);

#ifdef __cplusplus
}
#endif
#endif
