/* A decompressor that knows no frame, so a message with a packed stream is refused. The server
 * sends plain streams, and HTTP compresses them. */
#include "codec/compression.h"

struct iso_decompressor {
  char unused;
};

iso_decompressor *iso_decompressor_create(void) {
  static iso_decompressor only;
  return &only;
}

void iso_decompressor_destroy(iso_decompressor *decompressor) {
  (void)decompressor;
}

bool iso_is_frame_of(const uint8_t *frame, size_t packed, size_t size) {
  (void)frame, (void)packed, (void)size;
  return false;
}

/* NOLINTBEGIN(readability-non-const-parameter): the interface fixes them. */
bool iso_decompress(iso_decompressor *decompressor, const uint8_t *frame, size_t packed,
                    uint8_t *bytes, size_t size) {
  (void)decompressor, (void)frame, (void)packed, (void)bytes, (void)size;
  return false;
}
/* NOLINTEND(readability-non-const-parameter) */
