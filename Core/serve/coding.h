#ifndef ISO_SERVE_CODING_H
#define ISO_SERVE_CODING_H

#include "isosight/http.h"

/* As iso_encode_content, for a message with plain streams. */
iso_status iso_encode_message(const iso_message *message, iso_coding coding, iso_content *content);

#endif
