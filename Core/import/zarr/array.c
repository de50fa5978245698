#include "import/zarr/array.h"

#include "import/text.h"

#include <string.h>

static const double MOST_CHUNK_BYTES = 0x1p31;
static const double MOST_CHUNKS_IN_SHARD = 0x1p22;

typedef struct parser {
  const iso_zarr_node *node;
  iso_zarr_array *array;
  /* The axes from the slowest to the fastest. */
  int order[ISO_ZARR_MAX_RANK];
  int shard_order[ISO_ZARR_MAX_RANK];
} parser;

/* Version 3 gives a choice as its name, or as an object with a name and a configuration. */
static const char *name_of(const cJSON *choice) {
  return iso_json_text(cJSON_IsString(choice) ? choice : iso_json_member(choice, "name"));
}

static const cJSON *setting(const cJSON *choice, const char *name) {
  return iso_json_member(iso_json_member(choice, "configuration"), name);
}

/* A member that may be missing, and else is one of two words. */
static iso_status choose(const parser *at, const cJSON *member, const char *no, const char *yes,
                         bool *choice) {
  if (!member)
    return ISO_OK;
  *choice = iso_json_is(member, yes);
  return *choice || iso_json_is(member, no)
             ? ISO_OK
             : ISO_ZARR_REFUSE(at->node, "has the %s \"%.100s\", not \"%s\" or \"%s\"",
                               member->string, iso_json_text(member), no, yes);
}

static iso_status parse_separator(const parser *at, const cJSON *member) {
  bool nested = false;
  const iso_status status = choose(at, member, ".", "/", &nested);
  if (member)
    at->array->separator = nested ? '/' : '.';
  return status;
}

static iso_status parse_chunk_shape(const parser *at, const cJSON *list, int64_t *size) {
  return iso_json_integers(list, at->array->rank, 1, size)
             ? ISO_OK
             : ISO_ZARR_REFUSE(at->node, "has no chunk shape of %d positive whole numbers",
                               at->array->rank);
}

static iso_status add_codec(const parser *at, const char *role, const char *name,
                            const cJSON *settings) {
  static const char PREFIX[] = "numcodecs.";
  iso_zarr_codecs *codecs = &at->array->codecs;
  const iso_zarr_codec *codec = iso_zarr_codec_named(
      strncmp(name, PREFIX, sizeof PREFIX - 1) == 0 ? name + sizeof PREFIX - 1 : name);
  if (!codec)
    return ISO_ZARR_REFUSE(at->node,
                           "has the %s \"%.100s\", but only blosc, zstd, gzip, zlib and crc32c are "
                           "read",
                           role, name);
  if (iso_json_is(iso_json_member(settings, "location"), "start"))
    return ISO_ZARR_REFUSE(at->node, "has \"%s\" at the start of a chunk, not at its end", name);
  if (codecs->count == ISO_ZARR_MAX_CODECS)
    return ISO_ZARR_REFUSE(at->node, "has more than %d compressors and checksums", codecs->count);
  codecs->items[codecs->count++] = codec;
  return ISO_OK;
}

static iso_status parse_version_2(parser *at) {
  const cJSON *metadata = at->node->metadata;
  const int rank = at->array->rank;
  bool reversed = false;
  iso_status status =
      parse_chunk_shape(at, iso_json_member(metadata, "chunks"), at->array->chunk.size);
  if (status == ISO_OK)
    status = choose(at, iso_json_member(metadata, "order"), "C", "F", &reversed);
  for (int i = 0; reversed && i < rank; ++i)
    at->order[i] = rank - 1 - i;
  const cJSON *filters = iso_json_member(metadata, "filters");
  if (filters && !cJSON_IsArray(filters))
    return ISO_ZARR_REFUSE(at->node, "has filters that are not a list");
  for (const cJSON *item = iso_json_first(filters); status == ISO_OK && item; item = item->next)
    status = add_codec(at, "filter", iso_json_text(iso_json_member(item, "id")), item);
  const cJSON *last = iso_json_member(metadata, "compressor");
  if (status == ISO_OK && last)
    status = add_codec(at, "compressor", iso_json_text(iso_json_member(last, "id")), last);
  return status == ISO_OK ? parse_separator(at, iso_json_member(metadata, "dimension_separator"))
                          : status;
}

static iso_status parse_transpose(parser *at, const cJSON *codec) {
  const int rank = at->array->rank;
  int64_t from[ISO_ZARR_MAX_RANK];
  int before[ISO_ZARR_MAX_RANK];
  memcpy(before, at->order, sizeof before);
  unsigned seen = 0;
  if (iso_json_integers(setting(codec, "order"), rank, 0, from))
    for (int i = 0; i < rank && from[i] < rank; ++i) {
      seen |= 1U << from[i];
      at->order[i] = before[from[i]];
    }
  return seen + 1 == 1U << rank
             ? ISO_OK
             : ISO_ZARR_REFUSE(at->node, "has a transpose whose order does not list each axis");
}

static iso_status parse_index_codecs(const parser *at, const cJSON *list) {
  const cJSON *first = iso_json_first(list);
  if (!first)
    return ISO_ZARR_REFUSE(at->node, "has shards without index_codecs");
  const cJSON *other = strcmp(name_of(first), "bytes") == 0 ? first->next : first;
  at->array->index_checked = other != first && strcmp(name_of(other), "crc32c") == 0;
  if (other && at->array->index_checked)
    other = other->next;
  if (other)
    return ISO_ZARR_REFUSE(
        at->node, "has the index codec \"%.100s\", but only bytes and then crc32c are read",
        name_of(other));
  return choose(at, setting(first, "endian"), "little", "big", &at->array->index_big_endian);
}

/* What were taken for chunks are shards, and their chunks follow any transpose before this. */
static iso_status parse_sharding(parser *at, const cJSON *codec) {
  iso_zarr_array *array = at->array;
  if (array->sharded)
    return ISO_ZARR_REFUSE(at->node, "has shards within shards, which are not read");
  if (codec->next)
    return ISO_ZARR_REFUSE(at->node, "applies \"%.100s\" to whole shards, which is not read",
                           name_of(codec->next));
  array->sharded = true;
  memcpy(at->shard_order, at->order, sizeof at->order);
  int64_t inner[ISO_ZARR_MAX_RANK];
  iso_status status = parse_chunk_shape(at, setting(codec, "chunk_shape"), inner);
  for (int i = 0; status == ISO_OK && i < array->rank; ++i) {
    const int axis = at->order[i];
    if (array->chunk.size[axis] % inner[i] != 0)
      return ISO_ZARR_REFUSE(at->node, "has chunks that do not divide its shards evenly");
    array->shard.size[axis] = array->chunk.size[axis] / inner[i];
    array->chunk.size[axis] = inner[i];
  }
  if (status == ISO_OK)
    status = choose(at, setting(codec, "index_location"), "end", "start", &array->index_first);
  return status == ISO_OK ? parse_index_codecs(at, setting(codec, "index_codecs")) : status;
}

static iso_status parse_codecs(parser *at, const cJSON *list) {
  iso_status status = ISO_OK;
  const cJSON *codec = iso_json_first(list);
  for (; status == ISO_OK && codec && strcmp(name_of(codec), "transpose") == 0; codec = codec->next)
    status = parse_transpose(at, codec);
  if (status != ISO_OK)
    return status;
  if (!codec)
    return ISO_ZARR_REFUSE(at->node, "lacks the codec \"bytes\"");
  if (strcmp(name_of(codec), "sharding_indexed") == 0) {
    status = parse_sharding(at, codec);
    return status == ISO_OK ? parse_codecs(at, setting(codec, "codecs")) : status;
  }
  if (strcmp(name_of(codec), "bytes") != 0)
    return ISO_ZARR_REFUSE(at->node,
                           "has the codec \"%.100s\" where only transpose, bytes and "
                           "sharding_indexed are read",
                           name_of(codec));
  status = choose(at, setting(codec, "endian"), "little", "big", &at->array->type.big_endian);
  for (codec = codec->next; status == ISO_OK && codec; codec = codec->next)
    status = add_codec(at, "codec", name_of(codec), iso_json_member(codec, "configuration"));
  return status;
}

/* An extension may change what the chunks mean, unless it says that it does not. */
static iso_status check_extensions(const iso_zarr_node *node) {
  const cJSON *transformer =
      iso_json_first(iso_json_member(node->metadata, "storage_transformers"));
  if (transformer)
    return ISO_ZARR_REFUSE(node, "has the storage transformer \"%.100s\", which is not read",
                           name_of(transformer));
  for (const cJSON *member = node->metadata->child; member; member = member->next)
    if (!iso_is_one_of(member->string,
                       "zarr_format|node_type|shape|data_type|chunk_grid|chunk_key_encoding|"
                       "fill_value|codecs|storage_transformers|dimension_names") &&
        !cJSON_IsFalse(iso_json_member(member, "must_understand")))
      return ISO_ZARR_REFUSE(node, "has the extension \"%.100s\", which is not read",
                             member->string);
  return ISO_OK;
}

static iso_status parse_version_3(parser *at) {
  const cJSON *metadata = at->node->metadata;
  const cJSON *grid = iso_json_member(metadata, "chunk_grid");
  if (strcmp(name_of(grid), "regular") != 0)
    return ISO_ZARR_REFUSE(at->node, "has the chunk_grid \"%.100s\", not \"regular\"",
                           name_of(grid));
  const cJSON *keys = iso_json_member(metadata, "chunk_key_encoding");
  at->array->key_prefix = strcmp(name_of(keys), "default") == 0;
  if (!at->array->key_prefix && strcmp(name_of(keys), "v2") != 0)
    return ISO_ZARR_REFUSE(at->node,
                           "has the chunk_key_encoding \"%.100s\", not \"default\" or \"v2\"",
                           name_of(keys));
  at->array->separator = at->array->key_prefix ? '/' : '.';
  iso_status status = parse_separator(at, setting(keys, "separator"));
  if (status == ISO_OK)
    status = check_extensions(at->node);
  if (status == ISO_OK)
    status = parse_chunk_shape(at, setting(grid, "chunk_shape"), at->array->chunk.size);
  return status == ISO_OK ? parse_codecs(at, iso_json_member(metadata, "codecs")) : status;
}

/* False if it has more items than that. */
static bool set_strides(iso_zarr_block *block, const int *order, int rank, double most) {
  block->count = 1;
  for (int i = rank - 1; i >= 0; --i) {
    if ((double)block->count * (double)block->size[order[i]] > most)
      return false;
    block->stride[order[i]] = block->count;
    block->count *= block->size[order[i]];
  }
  return true;
}

static iso_status parse_shape(const iso_zarr_node *node, iso_zarr_array *array) {
  const cJSON *shape = iso_json_member(node->metadata, "shape");
  array->rank = cJSON_GetArraySize(shape);
  if (cJSON_IsArray(shape) && (array->rank < 2 || array->rank > ISO_ZARR_MAX_RANK))
    return ISO_ZARR_REFUSE(node, "has a shape of length %d, but only 2 to %d axes are read",
                           array->rank, ISO_ZARR_MAX_RANK);
  return cJSON_IsArray(shape) && iso_json_integers(shape, array->rank, 1, array->shape)
             ? ISO_OK
             : ISO_ZARR_REFUSE(node, "has no shape of whole numbers from 1 to 10^15");
}

iso_status iso_zarr_parse_array(const iso_zarr_node *node, iso_zarr_array *array) {
  *array = (iso_zarr_array){0};
  memcpy(array->folder, node->folder, sizeof array->folder);
  parser at = {node, .array = array};
  for (int i = 0; i < ISO_ZARR_AXES; ++i)
    array->shape[i] = array->chunk.size[i] = array->shard.size[i] = 1;
  for (int i = 0; i < ISO_ZARR_MAX_RANK; ++i)
    at.order[i] = at.shard_order[i] = i;
  iso_status status = parse_shape(node, array);
  if (status == ISO_OK)
    status = iso_zarr_parse_type(node, &array->type);
  if (status == ISO_OK)
    status = node->version == 2 ? parse_version_2(&at) : parse_version_3(&at);
  if (status != ISO_OK)
    return status;
  if (!set_strides(&array->chunk, at.order, array->rank,
                   MOST_CHUNK_BYTES / (double)array->type.size))
    return ISO_ZARR_REFUSE(node, "has chunks of more than 2 GiB");
  if (!set_strides(&array->shard, at.shard_order, array->rank, MOST_CHUNKS_IN_SHARD))
    return ISO_ZARR_REFUSE(node, "has more than 2^22 chunks in a shard");
  return ISO_OK;
}
