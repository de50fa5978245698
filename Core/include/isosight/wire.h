/* Keeps a copy of a scene on another machine. A sender turns what changed into a message, and its
 * receiver applies each message, in order. docs/architecture.md gives the format. */
#ifndef ISOSIGHT_WIRE_H
#define ISOSIGHT_WIRE_H

#include "isosight/scene.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { ISO_WIRE_VERSION = 1 };

typedef struct iso_message {
  const uint8_t *bytes; /* the sender's, until its next call */
  size_t size;          /* 0 when the receiver is up to date */
  bool complete;        /* false when drawn patches are left for the next message */
} iso_message;

typedef struct iso_sender iso_sender;

iso_status iso_sender_create(iso_sender **sender);
void iso_sender_destroy(iso_sender *sender);

/* Makes the next message stand alone, for a receiver that is new or has failed. */
void iso_sender_restart(iso_sender *sender);

/* Stops adding patches at about patch_bytes, but adds at least one. A failure restarts. */
iso_status iso_sender_encode(iso_sender *sender, const iso_scene *scene, size_t patch_bytes,
                             iso_message *message);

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
