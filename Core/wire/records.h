/* The ways in which one patch is written. Each pair of functions mirrors the other. */
#ifndef ISO_WIRE_RECORDS_H
#define ISO_WIRE_RECORDS_H

#include "detail/piece.h"
#include "scene/snapshot.h"
#include "wire/tiles.h"

/* records.c: a whole patch, in the best way that the transfer allows. */
void iso_put_patch(iso_writer *writer, const iso_snapshot *snapshot, const iso_patch *patch,
                   iso_transfer transfer, iso_scratch *scratch);

/* Or as a tile, which is the same for every isovalue. Returns what the receiver then holds of it,
 * or 0 if it cannot be. */
size_t iso_put_patch_as_tile(iso_writer *writer, const iso_snapshot *snapshot,
                             const iso_patch *patch, iso_scratch *scratch);

/* The patch is not yet added to the scene, and NULL if the planes leave nothing of it. A tile comes
 * in its place. */
iso_status iso_get_patch(iso_reader *reader, const iso_context *context, iso_scene *scene,
                         iso_scratch *scratch, iso_patch **patch, iso_sent_tile **tile);
iso_status iso_patch_of_tile(const iso_sent_tile *tile, double isovalue, const iso_context *context,
                             iso_scene *scene, iso_scratch *scratch, iso_patch **patch);

/* lattice.c: which samples are inside, from which the receiver connects the brick. */
void iso_put_signs(iso_writer *writer, const iso_brick *brick);
void iso_get_signs(iso_reader *reader, const iso_surface *surface, iso_brick *brick);

/* The samples that a connected brick's vertices need. They go as floats, which do not suffice where
 * the kernel turns to the field for very large or small ones. */
bool iso_samples_suffice(const iso_surface *surface, const iso_brick *brick);
void iso_put_samples(iso_writer *writer, const iso_surface *surface, const iso_brick *brick);
void iso_get_samples(iso_reader *reader, iso_brick *brick);

/* weights.c: the edges, triangles and cells of a piece that is no plain lattice. */
void iso_put_edges(iso_writer *writer, const iso_volume *volume, iso_node node,
                   const iso_piece *piece);
void iso_get_edges(iso_reader *reader, const iso_volume *volume, iso_node node, iso_piece *piece);

/* Weights and normals. Putting them also moves the piece's points to where the receiver has them.
 */
void iso_put_weights(iso_writer *writer, const iso_surface *surface, iso_piece *piece);
void iso_get_weights(iso_reader *reader, const iso_surface *surface, iso_piece *piece);

/* faces.c: a finished patch, as strips or as indexed triangles. */
void iso_put_faces(iso_writer *writer, const iso_patch *patch, bool strips);
iso_status iso_get_faces(iso_reader *reader, iso_scene *scene, bool strips, iso_patch **patch);

#endif
