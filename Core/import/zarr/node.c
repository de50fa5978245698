#include "import/zarr/node.h"

#include "platform/file.h"

#include <stdio.h>
#include <string.h>

typedef enum node_kind { VERSION_3, ARRAY_2, GROUP_2, NO_NODE } node_kind;

bool iso_zarr_join(char path[PATH_MAX], const char *folder, const char *name) {
  return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

static node_kind find_metadata(const char *folder, char file[PATH_MAX]) {
  static const char *const NAMES[NO_NODE] = {"zarr.json", ".zarray", ".zgroup"};
  node_kind kind = VERSION_3;
  while (kind < NO_NODE && !(iso_zarr_join(file, folder, NAMES[kind]) && iso_path_exists(file)))
    ++kind;
  return kind;
}

bool iso_zarr_is_node(const char *folder) {
  char file[PATH_MAX];
  return find_metadata(folder, file) != NO_NODE;
}

iso_status iso_zarr_node_open(const char *folder, iso_error *error, iso_zarr_node *node) {
  *node = (iso_zarr_node){.error = error};
  const node_kind kind = find_metadata(folder, node->file);
  if (kind == NO_NODE)
    return iso_fail(error, ISO_BAD_INPUT, folder, "holds no zarr.json, .zarray or .zgroup");
  memcpy(node->folder, folder, strlen(folder) + 1);
  memcpy(node->attributes_file, node->file, sizeof node->file);
  const iso_status status = iso_json_read(node->file, error, &node->metadata);
  if (status != ISO_OK)
    return status;
  node->version = kind == VERSION_3 ? 3 : 2;
  if (cJSON_GetNumberValue(iso_json_member(node->metadata, "zarr_format")) != node->version)
    return ISO_ZARR_REFUSE(node, "has a zarr_format that is not %d", node->version);
  if (kind == VERSION_3) {
    const cJSON *type = iso_json_member(node->metadata, "node_type");
    node->is_array = iso_json_is(type, "array");
    node->attributes = cJSON_DetachItemFromObjectCaseSensitive(node->metadata, "attributes");
    return node->is_array || iso_json_is(type, "group")
               ? ISO_OK
               : ISO_ZARR_REFUSE(node, "has a node_type that is neither array nor group");
  }
  node->is_array = kind == ARRAY_2;
  return iso_zarr_join(node->attributes_file, folder, ".zattrs") &&
                 iso_path_exists(node->attributes_file)
             ? iso_json_read(node->attributes_file, error, &node->attributes)
             : ISO_OK;
}

void iso_zarr_node_close(iso_zarr_node *node) {
  cJSON_Delete(node->metadata);
  cJSON_Delete(node->attributes);
  node->metadata = node->attributes = NULL;
}
