#include "scene/surface_set.h"

static void forget_sources(iso_surface_set *set) {
  for (; set->sources.count > 0; --set->sources.count)
    iso_free(set->sources.items[set->sources.count - 1].merges);
}

iso_status iso_surface_set_build(iso_surface_set *set, const iso_part *parts, size_t part_count,
                                 const double *isovalues, size_t isovalue_count,
                                 const iso_detail *detail, const double shift[3]) {
  for (size_t i = 0; i < part_count; ++i) {
    const iso_status status = iso_load_ranges(&parts[i].volume, isovalues, isovalue_count);
    if (status != ISO_OK)
      return status;
  }
  forget_sources(set);
  set->parts = parts;
  set->part_count = part_count;
  set->isovalue_count = isovalue_count;
  for (size_t i = 0; i < part_count * isovalue_count; ++i) {
    const iso_part *part = &parts[i / isovalue_count];
    const iso_piece_source source = {
        iso_surface_of(&part->volume, isovalues[i % isovalue_count], shift), .index = part->index};
    if (!ISO_APPEND(set->sources, source) ||
        (detail->kind == ISO_DETAIL_ERROR_BOUND &&
         !iso_piece_source_merge(&set->sources.items[i], detail->error_percent)))
      return ISO_OUT_OF_MEMORY;
  }
  return ISO_OK;
}

void iso_surface_set_release(iso_surface_set *set) {
  forget_sources(set);
  iso_free(set->sources.items);
}

void iso_surface_set_request(const iso_surface_set *set, iso_patch_key key) {
  const iso_part *part = &set->parts[key.brick.part];
  iso_piece_request(&part->volume, (iso_brick_spec){key.brick.node, key.unlike},
                    part->values_are_isovalue ? NULL : &part->values);
}

void iso_surface_set_prefetch(const iso_surface_set *set) {
  for (size_t i = 0; i < set->part_count; ++i)
    iso_prefetch_requested(&set->parts[i].volume);
}

void iso_surface_set_fetch(const iso_surface_set *set) {
  for (size_t i = 0; i < set->part_count; ++i)
    iso_fetch_requested(&set->parts[i].volume);
}

iso_status iso_surface_set_take_error(const iso_surface_set *set) {
  iso_status first = ISO_OK;
  for (size_t i = 0; i < set->part_count; ++i) {
    const iso_status error = iso_take_read_error(&set->parts[i].volume);
    first = first == ISO_OK ? error : first;
  }
  return first;
}
