#include "Statistics.h"

#include <vtk_jsoncpp.h>

namespace isosight {

std::string StatisticsAsJson(const Statistics &statistics) {
  const StepCounts &counts = statistics.Counts;
  Json::Value json;
  json["converged"] = counts.Converged;
  json["settled"] = counts.Settled;
  json["level"] = counts.Level;
  json["short_of_memory"] = counts.ShortOfMemory;
  json["progress"] = counts.Progress;
  json["primitives"] = counts.UsesPixels ? "Pixels" : "Triangles";
  json["triangles"] = Json::Int64{counts.Triangles};
  json["triangles_extracted"] = Json::Int64{counts.TrianglesExtracted};
  json["triangles_slid"] = Json::Int64{counts.TrianglesSlid};
  json["triangles_rendered"] = Json::Int64{counts.TrianglesRendered};
  json["rays"] = Json::Int64{counts.Rays};
  json["device"] = counts.Device[0] ? counts.Device.data() : "CPU";
  json["triangles_on_device"] = Json::Int64{counts.TrianglesOnDevice};
  json["occlusion"] = counts.UsesOpenGL ? "OpenGL" : "Software";
  json["visibility_queries"] = Json::Int64{counts.Queries};
  json["queries_saved"] = Json::Int64{counts.QueriesSaved};
  json["rounds"] = Json::Int64{counts.Rounds};
  json["bytes_received"] = Json::Int64{counts.BytesSent};
  json["bytes_read"] = Json::Int64{counts.BytesRead};
  json["bytes_fetched_ahead"] = Json::Int64{counts.BytesFetchedAhead};
  json["meta_cells_read"] = Json::Int64{counts.MetaCellsRead};
  json["most_meta_cells_read"] = Json::Int64{counts.MostMetaCellsRead};
  json["patch_bytes"] = Json::Int64{counts.PatchBytes};
  json["index_bytes"] = Json::Int64{counts.IndexBytes};
  json["step_seconds"] = statistics.StepSeconds;
  json["failed"] = counts.Failure != ISO_OK;
  json["message"] = statistics.Message.Text;
  return json.toStyledString();
}

} // namespace isosight
