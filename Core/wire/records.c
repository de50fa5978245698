#include "wire/records.h"

#include "extract/carry.h"
#include "extract/halo.h"
#include "scene/from_piece.h"

#include <math.h>
#include <string.h>

typedef enum record_kind {
  LATTICE,
  EDGES,
  SAMPLES,
  STRIPS,
  TRIANGLES,
  TILE,
  KIND_COUNT
} record_kind;

enum { KIND_BITS = 7, FLAT = 8, HAS_ISOVALUE = FLAT, CLIPPED = 16 };

static size_t tuple_size(const iso_scene_format *format) {
  return (size_t)format->value_components * iso_type_size(format->value_type);
}

static void put_piece_values(iso_writer *writer, const iso_part *part, double isovalue,
                             const iso_piece *piece, const iso_scene_format *format) {
  const size_t count =
      (size_t)(iso_part_is_flat(part) ? 3 * piece->triangle_count : piece->vertex_count);
  if (format->value_components == 0)
    return;
  void *values = iso_alloc(count, tuple_size(format));
  writer->failed |= !values;
  if (values) {
    iso_write_patch_values(part, isovalue, piece, format, values);
    iso_put_planes(writer, values, count, tuple_size(format));
  }
  iso_free(values);
}

/* A receiver knows nothing of a part's neighbours. */
static bool needs_neighbours(const iso_piece_source *source, iso_node brick) {
  return brick.level == 0 && iso_halo_is_borrowed(source->surface.volume, brick);
}

static bool needs_finer_samples(const iso_piece_source *source, iso_node brick) {
  return iso_fine_level(source->surface.volume, brick.level) < brick.level;
}

/* Chooses a record, and makes the piece again if that needs it. A patch keeps no weights, and
 * making it costs far less than sending it. */
static record_kind prepare(const iso_piece_source *source, iso_brick_spec spec,
                           iso_transfer transfer, iso_scratch *scratch) {
  const bool lattice = iso_piece_is_lattice(source, spec);
  if (transfer == ISO_TRANSFER_TRIANGLES)
    return TRIANGLES;
  if (transfer == ISO_TRANSFER_STRIPS || source->surface.volume->curvilinear ||
      (transfer == ISO_TRANSFER_SAMPLES &&
       (!lattice || needs_finer_samples(source, spec.node) || needs_neighbours(source, spec.node))))
    return STRIPS;
  iso_piece_make(source, spec, scratch);
  if (transfer == ISO_TRANSFER_WEIGHTS)
    return lattice ? LATTICE : EDGES;
  return iso_samples_suffice(&source->surface, &scratch->brick) ? SAMPLES : STRIPS;
}

static void put_head(iso_writer *writer, unsigned flags, iso_patch_key key) {
  iso_put_byte(writer, ISO_HEADS, flags);
  iso_put_number(writer, ISO_HEADS, key.brick.part);
  iso_put_number(writer, ISO_HEADS, key.isovalue);
  iso_put_number(writer, ISO_HEADS, (uint64_t)key.brick.node.level);
  for (int axis = 0; axis < 3; ++axis)
    iso_put_number(writer, ISO_HEADS, (uint64_t)key.brick.node.at[axis]);
}

size_t iso_put_patch_as_tile(iso_writer *writer, const iso_snapshot *snapshot,
                             const iso_patch *patch, iso_scratch *scratch) {
  const iso_patch_key key = iso_key_of(snapshot->keys, patch);
  const iso_piece_source *source = iso_source_for(snapshot->surfaces, key);
  const iso_part *part = &snapshot->parts[key.brick.part];
  const iso_scene_format *format = &snapshot->scene->format;
  const bool has_isovalue = part->values_are_isovalue && format->value_components == 1 &&
                            part->values.type == format->value_type;
  double samples[ISO_TILE_SAMPLES];
  if (key.brick.node.level > 0 || source->merges || part->volume.curvilinear ||
      needs_neighbours(source, key.brick.node) || (format->value_components > 0 && !has_isovalue) ||
      !iso_read_tile(&source->surface, key.brick.node, &scratch->brick, samples))
    return 0;
  put_head(writer, TILE | (has_isovalue ? HAS_ISOVALUE : 0) | (key.planes ? CLIPPED : 0), key);
  iso_put_tile(writer, &source->surface, &scratch->brick, samples);
  return iso_sent_tile_size(iso_needs_wide_tile(&source->surface));
}

void iso_put_patch(iso_writer *writer, const iso_snapshot *snapshot, const iso_patch *patch,
                   iso_transfer transfer, iso_scratch *scratch) {
  const iso_patch_key key = iso_key_of(snapshot->keys, patch);
  const iso_piece_source *source = iso_source_for(snapshot->surfaces, key);
  const iso_part *part = &snapshot->parts[key.brick.part];
  const iso_brick_spec spec = {key.brick.node, key.unlike};
  const record_kind kind = prepare(source, spec, transfer, scratch);
  const bool finished = kind >= STRIPS;
  put_head(writer,
           finished ? kind
                    : kind | (iso_part_is_flat(part) ? FLAT : 0) | (key.planes ? CLIPPED : 0),
           key);
  if (finished) {
    iso_put_faces(writer, patch, kind == STRIPS);
    iso_put_planes(writer, patch->values, patch->vertex_count,
                   tuple_size(&snapshot->scene->format));
    return;
  }
  if (kind == EDGES)
    iso_put_edges(writer, &part->volume, spec.node, &scratch->piece);
  else
    iso_put_signs(writer, &scratch->brick);
  if (kind == SAMPLES)
    iso_put_samples(writer, &source->surface, &scratch->brick);
  /* Before the weights are rounded, which would speckle a field that is constant on the surface. */
  put_piece_values(writer, part, source->surface.isovalue, &scratch->piece,
                   &snapshot->scene->format);
  if (kind != SAMPLES)
    iso_put_weights(writer, &source->surface, &scratch->piece);
}

static void get_piece(iso_reader *reader, const iso_surface *surface, record_kind kind,
                      iso_node node, iso_scratch *scratch) {
  iso_piece *piece = &scratch->piece;
  iso_brick *brick = &scratch->brick;
  iso_piece_clear(piece, node.level);
  if (kind == EDGES) {
    iso_get_edges(reader, surface->volume, node, piece);
  } else {
    iso_brick_move_to(brick, node.at, node.level);
    iso_get_signs(reader, surface, brick);
    if (kind == SAMPLES) {
      iso_get_samples(reader, brick);
      if (reader->failed)
        return;
      iso_piece_add_vertices(piece, surface, brick);
    } else {
      iso_brick_edge_ends(surface->volume, brick, brick->vertex_count, piece->starts, piece->ends);
      for (; piece->vertex_count < brick->vertex_count; ++piece->vertex_count)
        brick->number_of_edge[brick->edges[piece->vertex_count]] = piece->vertex_count;
    }
    for (int t = 0; t < brick->triangle_count; ++t)
      iso_piece_add_triangle(piece, surface->volume, brick, t);
  }
  if (kind != SAMPLES && !reader->failed)
    iso_get_weights(reader, surface, piece);
  reader->failed |= piece->triangle_count == 0;
}

static bool is_finite(const iso_patch *patch) {
  bool finite = true;
  for (size_t i = 0; i < 3 * (size_t)patch->vertex_count; ++i)
    finite &= isfinite(patch->positions[i]) && isfinite(patch->normals[i]);
  return finite;
}

static iso_status finish_patch(const iso_context *context, bool clipped, iso_scene *scene,
                               iso_patch **patch) {
  if (!is_finite(*patch))
    return ISO_BAD_MESSAGE;
  for (int p = 0; clipped && *patch && p < context->planes.count; ++p)
    if (!iso_patch_clip(scene, patch, context->planes.equations[p]))
      return ISO_OUT_OF_MEMORY;
  return ISO_OK;
}

iso_status iso_patch_of_tile(const iso_sent_tile *tile, double isovalue, const iso_context *context,
                             iso_scene *scene, iso_scratch *scratch, iso_patch **patch) {
  *patch = NULL;
  if (tile->part >= context->part_count)
    return ISO_BAD_MESSAGE;
  const iso_remote_part *part = &context->parts[tile->part];
  if (memcmp(tile->grid_samples, part->grid.samples, sizeof part->grid.samples) != 0)
    return ISO_BAD_MESSAGE;
  iso_tile_make(tile, &part->surface, isovalue, scratch);
  if (scratch->piece.triangle_count == 0)
    return ISO_OK;
  const iso_patch_origin origin = iso_origin_of(&part->grid, tile->node, part->tag, tile->isovalue);
  *patch = iso_patch_of_piece(scene, &scratch->piece, &origin, false);
  if (!*patch)
    return ISO_OUT_OF_MEMORY;
  if (tile->has_isovalue)
    iso_fill_values(scene->format.value_type, isovalue, (*patch)->vertex_count, (*patch)->values);
  return finish_patch(context, tile->clipped, scene, patch);
}

iso_status iso_get_patch(iso_reader *reader, const iso_context *context, iso_scene *scene,
                         iso_scratch *scratch, iso_patch **patch, iso_sent_tile **tile) {
  const unsigned flags = iso_get_byte(reader, ISO_HEADS);
  const record_kind kind = (record_kind)(flags & KIND_BITS);
  const size_t part_number = iso_get_number(reader, ISO_HEADS, INT32_MAX);
  const uint32_t isovalue = (uint32_t)iso_get_number(reader, ISO_HEADS, INT32_MAX);
  iso_node node = {.level = (int32_t)iso_get_number(reader, ISO_HEADS, ISO_MAX_LEVELS - 1)};
  if (kind >= KIND_COUNT ||
      flags > (kind >= STRIPS && kind != TILE ? KIND_BITS : KIND_BITS | FLAT | CLIPPED) ||
      part_number >= context->part_count)
    return ISO_BAD_MESSAGE;
  const iso_remote_part *part = &context->parts[part_number];
  for (int axis = 0; axis < 3; ++axis)
    node.at[axis] = (int32_t)iso_get_number(
        reader, ISO_HEADS,
        (uint64_t)(part->grid.samples[axis] - 2) / ISO_BRICK_CELLS >> node.level);
  const iso_patch_origin origin = iso_origin_of(&part->grid, node, part->tag, isovalue);

  if (kind == TILE) {
    const bool has_isovalue = flags & HAS_ISOVALUE;
    if (node.level > 0 || scene->format.value_components != has_isovalue ||
        (has_isovalue && !iso_type_is_real(scene->format.value_type)))
      return ISO_BAD_MESSAGE;
    if (!(*tile = iso_get_tile(reader, &part->grid, node)))
      return ISO_OUT_OF_MEMORY;
    (*tile)->part = (uint32_t)part_number;
    (*tile)->isovalue = isovalue;
    (*tile)->clipped = flags & CLIPPED;
    (*tile)->has_isovalue = has_isovalue;
    return reader->failed ? ISO_BAD_MESSAGE : ISO_OK;
  }
  if (kind >= STRIPS) {
    const iso_status status = iso_get_faces(reader, scene, kind == STRIPS, patch);
    if (status != ISO_OK)
      return status;
    (*patch)->origin = origin;
  } else {
    get_piece(reader, &part->surface, kind, node, scratch);
    if (reader->failed)
      return ISO_BAD_MESSAGE;
    *patch = iso_patch_of_piece(scene, &scratch->piece, &origin, flags & FLAT);
    if (!*patch)
      return ISO_OUT_OF_MEMORY;
  }
  iso_get_planes(reader, (*patch)->values, (*patch)->vertex_count, tuple_size(&scene->format));
  return reader->failed ? ISO_BAD_MESSAGE : finish_patch(context, flags & CLIPPED, scene, patch);
}
