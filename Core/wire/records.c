#include "wire/records.h"

#include "extract/carry.h"
#include "scene/from_piece.h"

#include <math.h>

typedef enum record_kind { LATTICE, EDGES, SAMPLES, STRIPS, TRIANGLES, KIND_COUNT } record_kind;

enum { KIND_BITS = 7, FLAT = 8, CLIPPED = 16 };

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

/* Chooses a record, and makes the piece again if that needs it. A patch keeps no weights, and
 * making it costs far less than sending it. */
static record_kind prepare(const iso_piece_source *source, iso_brick_spec spec,
                           iso_transfer transfer, iso_workshop *workshop) {
  const bool lattice = iso_piece_is_lattice(source, spec);
  if (transfer == ISO_TRANSFER_TRIANGLES)
    return TRIANGLES;
  if (transfer == ISO_TRANSFER_STRIPS || (transfer == ISO_TRANSFER_SAMPLES && !lattice))
    return STRIPS;
  iso_piece_make(source, spec, workshop);
  if (transfer == ISO_TRANSFER_WEIGHTS)
    return lattice ? LATTICE : EDGES;
  return iso_samples_suffice(&source->surface, &workshop->brick) ? SAMPLES : STRIPS;
}

void iso_put_patch(iso_writer *writer, const iso_patch_maker *maker, const iso_cache *cache,
                   const iso_patch *patch, iso_transfer transfer, iso_workshop *workshop) {
  const iso_patch_key key = iso_cache_key_of(cache, patch);
  const iso_piece_source *source = iso_source_for(maker, key);
  const iso_part *part = &maker->parts[key.brick.part];
  const iso_brick_spec spec = {key.brick.node, key.unlike};
  const record_kind kind = prepare(source, spec, transfer, workshop);
  const bool finished = kind >= STRIPS;
  iso_put_byte(writer, ISO_HEADS,
               finished ? kind
                        : kind | (iso_part_is_flat(part) ? FLAT : 0) | (key.planes ? CLIPPED : 0));
  iso_put_number(writer, ISO_HEADS, key.brick.part);
  iso_put_number(writer, ISO_HEADS, key.isovalue);
  iso_put_number(writer, ISO_HEADS, (uint64_t)spec.node.level);
  for (int axis = 0; axis < 3; ++axis)
    iso_put_number(writer, ISO_HEADS, (uint64_t)spec.node.at[axis]);
  if (finished) {
    iso_put_faces(writer, patch, kind == STRIPS);
    iso_put_planes(writer, patch->values, patch->vertex_count, tuple_size(&cache->scene.format));
    return;
  }
  if (kind == EDGES)
    iso_put_edges(writer, &part->volume, spec.node, &workshop->piece);
  else
    iso_put_signs(writer, &workshop->brick);
  if (kind == SAMPLES)
    iso_put_samples(writer, &source->surface, &workshop->brick);
  /* Before the weights are rounded, which would speckle a field that is constant on the surface. */
  put_piece_values(writer, part, source->surface.isovalue, &workshop->piece, &cache->scene.format);
  if (kind != SAMPLES)
    iso_put_weights(writer, &source->surface, &workshop->piece);
}

static void get_piece(iso_reader *reader, const iso_surface *surface, record_kind kind,
                      iso_node node, iso_workshop *workshop) {
  iso_piece *piece = &workshop->piece;
  iso_brick *brick = &workshop->brick;
  piece->vertex_count = piece->triangle_count = 0;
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

iso_status iso_get_patch(iso_reader *reader, const iso_context *context, iso_scene *scene,
                         iso_workshop *workshop, iso_patch **patch) {
  const unsigned flags = iso_get_byte(reader, ISO_HEADS);
  const record_kind kind = (record_kind)(flags & KIND_BITS);
  const size_t part_number = iso_get_number(reader, ISO_HEADS, INT32_MAX);
  const uint32_t isovalue = (uint32_t)iso_get_number(reader, ISO_HEADS, INT32_MAX);
  iso_node node = {.level = (int32_t)iso_get_number(reader, ISO_HEADS, ISO_MAX_LEVELS - 1)};
  if (kind >= KIND_COUNT || flags > (kind >= STRIPS ? KIND_BITS : KIND_BITS | FLAT | CLIPPED) ||
      part_number >= context->part_count)
    return ISO_BAD_MESSAGE;
  const iso_remote_part *part = &context->parts[part_number];
  for (int axis = 0; axis < 3; ++axis)
    node.at[axis] = (int32_t)iso_get_number(
        reader, ISO_HEADS,
        (uint64_t)(part->grid.samples[axis] - 2) / ISO_BRICK_CELLS >> node.level);
  const iso_patch_origin origin = iso_origin_of(&part->grid, node, part->tag, isovalue);

  if (kind >= STRIPS) {
    const iso_status status = iso_get_faces(reader, scene, kind == STRIPS, patch);
    if (status != ISO_OK)
      return status;
    (*patch)->origin = origin;
  } else {
    get_piece(reader, &part->surface, kind, node, workshop);
    if (reader->failed)
      return ISO_BAD_MESSAGE;
    *patch = iso_patch_of_piece(scene, &workshop->piece, &origin, flags & FLAT);
    if (!*patch)
      return ISO_OUT_OF_MEMORY;
  }
  iso_get_planes(reader, (*patch)->values, (*patch)->vertex_count, tuple_size(&scene->format));
  if (reader->failed || !is_finite(*patch))
    return ISO_BAD_MESSAGE;
  for (int p = 0; (flags & CLIPPED) && *patch && p < context->planes.count; ++p)
    if (!iso_patch_clip(scene, patch, context->planes.equations[p]))
      return ISO_OUT_OF_MEMORY;
  return ISO_OK;
}
