/* Sizes steps and messages for the link between a client and the server that holds its data.
 *
 * The client times the link, and asks for as many bytes as cross it in a set time. Each rank of the
 * server then limits its step to what fills those bytes. Nothing here reads a clock. */
#ifndef ISOSIGHT_LINK_POLICY_H
#define ISOSIGHT_LINK_POLICY_H

#include "isosight/team.h"
#include "isosight/wire.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The client's estimate of the link. Callers may read it, and must not change it. */
typedef struct iso_link {
  double round_trip; /* in seconds, or 0 until the first exchange */
  double bytes_per_second;
} iso_link;

/* It is taken to be slow until it proves fast. */
iso_link iso_link_untimed(void);

/* Learns from one exchange: the bytes received, and its seconds less those that the server worked.
 * The first exchange should carry nothing, so that it times the round trip alone. */
void iso_link_note_exchange(iso_link *link, size_t bytes, double seconds);

/* Whether a round trip for each frame would make a drag jerk. */
bool iso_link_is_slow(const iso_link *link);

enum {
  ISO_LEAST_MESSAGE_BYTES = 1 << 10,
  ISO_MOST_MESSAGE_BYTES = 1 << 24 /* ParaView gathers the ranks' messages with 32-bit sizes */
};

/* The bytes to ask of all ranks together, so that they take that long, within the limits above.
 * The seconds may be INFINITY. */
size_t iso_link_message_bytes(const iso_link *link, double seconds);

/* What one rank knows of the messages that it has sent. */
typedef struct iso_send_history {
  double bytes_per_triangle;
  bool has_backlog; /* part of the scene is unsent. Clear it when that scene is outdated. */
} iso_send_history;

iso_send_history iso_send_history_empty(void);
void iso_send_history_note(iso_send_history *history, const iso_message *message);

/* The arguments for iso_team_step. */
typedef struct iso_paced_step {
  iso_budget budget;
  iso_pace pace;
} iso_paced_step;

/* Limits one rank's step, so that the first preview fits one message and the engine does not run
 * ahead of the link. The bytes are those of all ranks. A budget without previews stays as it is. */
iso_paced_step iso_fit_step_to_link(const iso_send_history *history, iso_budget budget,
                                    size_t message_bytes, int32_t ranks);

/* The argument for iso_engine_set_bricks_without_preview. The transfer counts only if the
 * triangles cross a link. */
int64_t iso_bricks_without_preview(bool crosses_link, iso_transfer transfer);

#ifdef __cplusplus
}
#endif
#endif
