#include "input.h"

#include <stdlib.h>
#include <string.h>

/* Takes over the message. False if it was refused. */
static bool decode(iso_receiver *receiver, bytes message) {
  const iso_status status = iso_receiver_decode(receiver, message.at, message.size);
  free(message.at);
  const iso_scene *scene = iso_receiver_scene(receiver);
  if (status == ISO_OK ? !is_safe_to_draw(scene)
                       : iso_scene_drawn_count(scene) > 0 || iso_scene_bytes(scene) > 0)
    abort();
  return status == ISO_OK;
}

static bytes next_stream(bytes *input) {
  const uint8_t *mark = memmem(input->at, input->size, STREAM_END, sizeof STREAM_END);
  const bytes stream = {input->at, mark ? (size_t)(mark - input->at) : input->size};
  const size_t taken = stream.size + (mark ? sizeof STREAM_END : 0);
  *input = (bytes){input->at + taken, input->size - taken};
  return stream;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  /* A new receiver would cost more than most inputs, and a refusal empties this one. */
  static iso_receiver *receiver;
  if (!receiver && iso_receiver_create(&receiver) != ISO_OK)
    abort();
  (void)decode(receiver, sealed_body(input, size));
  (void)decode(receiver, sealed_body(NULL, 0));
  for (bytes rest = {(uint8_t *)input, size}; rest.size > 0;) {
    bytes streams[STREAM_COUNT];
    for (int i = 0; i < STREAM_COUNT; ++i)
      streams[i] = next_stream(&rest);
    if (!decode(receiver, sealed_streams(streams)))
      break;
  }
  (void)decode(receiver, sealed_body(NULL, 0));
  return 0;
}
