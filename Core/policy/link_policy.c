#include "isosight/link_policy.h"

#include "runtime/memory.h"

#include <math.h>

/* The client's side */

static const double SHORTEST_EXCHANGE = 1e-4;
static const double SLOW_ROUND_TRIP = 0.1;
/* One exchange raises the estimated rate by at most this factor. */
static const double MOST_GROWTH = 8;

iso_link iso_link_untimed(void) {
  return (iso_link){.bytes_per_second = 250e3};
}

void iso_link_note_exchange(iso_link *link, size_t bytes, double seconds) {
  const bool is_small = bytes <= ISO_LEAST_MESSAGE_BYTES;
  seconds = ISO_MAX(seconds, SHORTEST_EXCHANGE);
  if (link->round_trip == 0 || seconds < link->round_trip)
    link->round_trip = seconds;
  else if (is_small)
    link->round_trip += (seconds - link->round_trip) / 4;
  if (is_small)
    return;
  /* A message that hides in the jitter of the round trip shows only that the link is no slower. */
  const double jitter = 0.005 + link->round_trip / 4;
  const double sending = seconds - link->round_trip;
  const double rate = (double)bytes / ISO_MAX(sending, jitter);
  if (rate > link->bytes_per_second)
    link->bytes_per_second = ISO_MIN(rate, MOST_GROWTH * link->bytes_per_second);
  else if (sending > 4 * jitter)
    link->bytes_per_second = rate;
}

bool iso_link_is_slow(const iso_link *link) {
  return link->round_trip > SLOW_ROUND_TRIP;
}

size_t iso_link_message_bytes(const iso_link *link, double seconds) {
  return (size_t)fmin(fmax(link->bytes_per_second * seconds, ISO_LEAST_MESSAGE_BYTES),
                      ISO_MOST_MESSAGE_BYTES);
}

/* The server's side */

enum {
  TRIANGLES_PER_BRICK = 130,
  /* In a smaller message, the header distorts the bytes for a triangle. */
  TRIANGLES_TO_MEASURE = 16 * TRIANGLES_PER_BRICK,
  /* A preview is sized by all of its bricks, and only the visible ones are sent. */
  BRICKS_PER_VISIBLE_BRICK = 3,
  /* A level that fills fewer messages than this is not worth its round trips if the next is
   * near, so a step gets more time in which to reach that one. */
  MESSAGES_PER_LEVEL = 2,
  STEP_TIME_FACTOR = 2,
  MESSAGES_PER_REGION = 10,
  /* Moving this many bricks to a new isovalue takes about as long as a preview and its frame. */
  BRICKS_WITHOUT_PREVIEW = 12000
};

iso_send_history iso_send_history_empty(void) {
  return (iso_send_history){.bytes_per_triangle = 2};
}

void iso_send_history_note(iso_send_history *history, const iso_message *message) {
  if (message->triangles > TRIANGLES_TO_MEASURE)
    history->bytes_per_triangle = (double)message->size / (double)message->triangles;
  history->has_backlog = !message->complete;
}

iso_paced_step iso_fit_step_to_link(const iso_send_history *history, iso_budget budget,
                                    size_t message_bytes, int32_t ranks) {
  if (budget.preview_bricks <= 0)
    return (iso_paced_step){.budget = budget};
  const double triangles = (double)message_bytes / ranks / history->bytes_per_triangle;
  const int64_t per_message = llround(triangles) + 1;
  const int64_t bricks = llround(BRICKS_PER_VISIBLE_BRICK * triangles / TRIANGLES_PER_BRICK) + 1;
  budget.seconds *= STEP_TIME_FACTOR;
  budget.preview_bricks = ISO_MIN(budget.preview_bricks, bricks);
  budget.region_triangles = MESSAGES_PER_REGION * per_message;
  return (iso_paced_step){
      budget, {.behind = history->has_backlog, .triangles = MESSAGES_PER_LEVEL * per_message}};
}

/* Only a client that holds the samples can follow the isovalue without receiving a new surface. */
int64_t iso_bricks_without_preview(bool crosses_link, iso_transfer transfer) {
  return !crosses_link || transfer == ISO_TRANSFER_SAMPLES ? BRICKS_WITHOUT_PREVIEW : 0;
}
