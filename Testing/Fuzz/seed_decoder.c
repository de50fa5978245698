#include "input.h"
#include "support/wires.h"

#include <stdlib.h>

void sow_seeds(void) {
  enum { MOST_BYTES = 1 << 14 };
  for (int kind = 0; kind < RECORD_KIND_COUNT; ++kind) {
    const conversation made = conversation_in(kind);
    sow(made.messages->bytes + START_BYTES, made.messages->size - START_BYTES - CHECKSUM_BYTES);
    bytes input = {scratch(MOST_BYTES, 1), 0};
    for (int sent = 0; sent < 2; ++sent) {
      bytes streams[STREAM_COUNT];
      open_streams(made.messages[sent].bytes, streams);
      for (const bytes *stream = streams; stream < streams + STREAM_COUNT; ++stream) {
        assert_true(input.size + stream->size + sizeof STREAM_END <= MOST_BYTES);
        memcpy(input.at + input.size, stream->at, stream->size);
        memcpy(input.at + input.size + stream->size, STREAM_END, sizeof STREAM_END);
        input.size += stream->size + sizeof STREAM_END;
        free(stream->at);
      }
      sow(input.at, input.size);
    }
  }
}
