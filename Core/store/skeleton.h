/* A step's index. Its skeleton, from the meta-cells up, is read at once. The bricks' ranges come in
 * range tables, and only those are read in which the time-octree finds an active meta-cell. Until
 * then their nodes are zeros, which no isovalue crosses and which take no memory. */
#ifndef ISO_STORE_SKELETON_H
#define ISO_STORE_SKELETON_H

#include "store/cursor.h"

/* Every meta-cell's least value, then the greatest, then 1 where cells are missing. */
iso_shape iso_skeleton_shape(const iso_tiling *tiling);

/* Every brick's least value, and then the greatest. */
iso_shape iso_range_table_shape(iso_type type, iso_block bricks);

/* Of the nodes, the values and the roots. */
void iso_segment_shapes(const iso_segment_record *record, iso_shape shapes[3]);

/* These return false after a failed read. */
bool iso_skeleton_load(iso_cursor *cursor, int32_t array, int32_t field);
bool iso_range_tables_load(iso_cursor *cursor, int32_t array, int32_t field, const bool *wanted);
bool iso_segment_load(iso_cursor *cursor, int32_t field);

/* Loads the range tables of a stored volume that these isovalues cross. */
iso_status iso_load_active_ranges(const iso_volume *volume, const double *isovalues, size_t count);

void iso_skeleton_release(iso_field_state *state);

#endif
