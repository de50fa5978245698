/* Joins the finished regions of a pass to the rest of a picture that is one level coarser. The
 * bricks along the seam between them are made again, so that they meet without a crack. */
#ifndef ISO_ENGINE_SEAMS_H
#define ISO_ENGINE_SEAMS_H

#include "engine/context.h"

typedef struct iso_coarse_picture {
  const iso_cut *cuts; /* one for each part */
  const iso_patch_key *keys;
  size_t key_count;
} iso_coarse_picture;

/* Lists the patches of the joined picture, as iso_patch_maker_run does. */
iso_status iso_mix_regions(const iso_pass_context *context, const iso_coarse_picture *coarse,
                           iso_placed_patches *patches);

#endif
