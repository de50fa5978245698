#include "PatchBuffers.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <tuple>
#include <utility>

namespace isosight {
namespace {

constexpr size_t PageVertices = 1 << 18;
constexpr size_t PageIndices = 5 * PageVertices;
constexpr size_t Triple = 3 * sizeof(float);
constexpr size_t NormalsStart = PageVertices * Triple;
constexpr size_t ColorsStart = 2 * PageVertices * Triple;
constexpr size_t PageBytes = ColorsStart + PageVertices * 2 * sizeof(float);

char *Append(char *to, const void *from, size_t size) {
  return static_cast<char *>(std::memcpy(to, from, size)) + size;
}

bool ComesFirstInMesh(const iso_patch *first, const iso_patch *second) {
  const auto rank = [](const iso_patch_origin &from) {
    return std::tie(from.tag, from.isovalue, from.corner[2], from.corner[1], from.corner[0]);
  };
  return rank(first->origin) < rank(second->origin);
}

} // namespace

void PatchBuffers::Forget() {
  for (Page &page : this->Pages)
    page.VertexCount = page.IndexCount = 0;
  this->Places.clear();
  this->OpenPage = this->UploadedVertices = 0;
  this->Revision = 0;
  this->CulledFor.reset();
}

void PatchBuffers::Release() {
  for (const Page &page : this->Pages) {
    glDeleteBuffers(1, &page.Vertices);
    glDeleteBuffers(1, &page.Indices);
  }
  this->CulledIndices.Release();
  this->Pages.clear();
  this->Forget();
}

void PatchBuffers::AddPage() {
  Page &page = this->Pages.emplace_back();
  Allocate(page.Vertices, PageBytes);
  Allocate(page.Indices, PageIndices * sizeof(uint16_t));
}

void PatchBuffers::WriteVertices(const Page &page, const iso_patch *const *patches, size_t count,
                                 const Coloring &coloring) const {
  size_t first = PageVertices;
  size_t end = 0;
  size_t vertices = 0;
  for (size_t i = 0; i < count; ++i) {
    const size_t own = this->Places[patches[i]->slot].FirstVertex;
    first = std::min(first, own);
    end = std::max(end, own + patches[i]->vertex_count);
    vertices += patches[i]->vertex_count;
  }
  const auto write = [&](size_t start, size_t size, const auto &sourceOf) {
    WriteRange(page.Vertices, start + first * size, (end - first) * size, vertices == end - first,
               [&](char *to) {
                 for (size_t i = 0; i < count; ++i)
                   std::memcpy(to + (this->Places[patches[i]->slot].FirstVertex - first) * size,
                               sourceOf(*patches[i]), patches[i]->vertex_count * size);
               });
  };
  write(0, Triple, [](const iso_patch &patch) { return patch.positions; });
  write(NormalsStart, Triple, [](const iso_patch &patch) { return patch.normals; });
  if (const size_t size = coloring.BytesPerVertex) {
    const auto *next = static_cast<const char *>(coloring.Compute(patches, count));
    write(ColorsStart, size, [&](const iso_patch &patch) {
      return std::exchange(next, next + patch.vertex_count * size);
    });
  }
}

// Uploads as many as fit the open page.
size_t PatchBuffers::UploadSome(const iso_patch *const *patches, size_t count,
                                const Coloring &coloring) {
  if (this->OpenPage == this->Pages.size())
    this->AddPage();
  Page &page = this->Pages[this->OpenPage];
  const size_t firstVertex = page.VertexCount;
  const size_t firstIndex = page.IndexCount;
  size_t taken = 0;
  for (; taken < count; ++taken) {
    const iso_patch *patch = patches[taken];
    const size_t indices = size_t{3} * patch->triangle_count;
    if (page.VertexCount + patch->vertex_count > PageVertices ||
        page.IndexCount + indices > PageIndices)
      break;
    this->Places[patch->slot] = {patch->serial, patch->shape, static_cast<uint32_t>(this->OpenPage),
                                 static_cast<uint32_t>(page.VertexCount),
                                 static_cast<uint32_t>(page.IndexCount)};
    page.VertexCount += patch->vertex_count;
    page.IndexCount += indices;
  }
  this->OpenPage += taken < count ? 1 : 0;
  if (taken == 0)
    return 0;

  this->UploadedVertices += page.VertexCount - firstVertex;
  this->WriteVertices(page, patches, taken, coloring);
  WriteRange(page.Indices, firstIndex * sizeof(uint16_t),
             (page.IndexCount - firstIndex) * sizeof(uint16_t), true, [&](char *to) {
               for (size_t i = 0; i < taken; ++i)
                 to = Append(to, patches[i]->corners,
                             3 * sizeof(uint16_t) * patches[i]->triangle_count);
             });
  return taken;
}

// A patch that has only moved its vertices to a new isovalue takes the place of its predecessor,
// whose indices are already there. Returns the other patches.
std::vector<const iso_patch *>
PatchBuffers::MoveInPlace(const std::vector<const iso_patch *> &patches, const Coloring &coloring) {
  std::vector<const iso_patch *> others;
  std::vector<std::pair<const iso_patch *, Place>> moves;
  for (const iso_patch *patch : patches)
    if (patch->shape != patch->serial && patch->earlier_slot < this->Places.size() &&
        this->Places[patch->earlier_slot].Shape == patch->shape)
      moves.emplace_back(patch, std::exchange(this->Places[patch->earlier_slot], {}));
    else
      others.push_back(patch);

  std::vector<std::vector<const iso_patch *>> byPage(this->Pages.size());
  for (auto &[patch, place] : moves) {
    place.Serial = patch->serial;
    this->Places[patch->slot] = place;
    byPage[place.Page].push_back(patch);
  }
  for (size_t page = 0; page < byPage.size(); ++page)
    if (!byPage[page].empty())
      this->WriteVertices(this->Pages[page], byPage[page].data(), byPage[page].size(), coloring);
  return others;
}

void PatchBuffers::Update(const iso_scene *scene, const Coloring &coloring, bool inMeshOrder) {
  const bool reorder =
      inMeshOrder && !(this->InMeshOrder && iso_scene_revision(scene) == this->Revision);
  if (reorder || coloring.Version != this->ColorVersion)
    this->Forget();
  this->ColorVersion = coloring.Version;
  this->InMeshOrder = inMeshOrder;
  if (iso_scene_revision(scene) == this->Revision)
    return;
  this->CulledFor.reset();

  const size_t count = iso_scene_drawn_count(scene);
  std::vector<const iso_patch *> drawn(iso_scene_drawn(scene), iso_scene_drawn(scene) + count);
  if (inMeshOrder)
    std::sort(drawn.begin(), drawn.end(), ComesFirstInMesh);
  this->Places.resize(std::max(this->Places.size(), iso_scene_slot_count(scene)));
  std::vector<const iso_patch *> missing;
  for (const iso_patch *patch : drawn)
    if (this->Places[patch->slot].Serial != patch->serial)
      missing.push_back(patch);
  missing = this->MoveInPlace(missing, coloring);
  auto inUse = static_cast<size_t>(iso_scene_drawn_vertices(scene));
  for (const iso_patch *patch : missing)
    inUse -= patch->vertex_count;
  // Pages are only appended to, so start over once most of what they hold is not drawn.
  if (this->UploadedVertices > 2 * inUse) {
    this->Forget();
    this->Places.resize(iso_scene_slot_count(scene));
    missing = drawn;
  }
  for (size_t done = 0; done < missing.size();)
    done += this->UploadSome(missing.data() + done, missing.size() - done, coloring);

  for (Page &page : this->Pages) {
    page.DrawCounts.clear();
    page.DrawOffsets.clear();
    page.DrawBases.clear();
  }
  for (size_t i = 0; i < count; ++i) {
    const Place &place = this->Places[drawn[i]->slot];
    Page &page = this->Pages[place.Page];
    page.DrawCounts.push_back(static_cast<GLsizei>(3 * drawn[i]->triangle_count));
    page.DrawOffsets.push_back(Offset(place.FirstIndex * sizeof(uint16_t)));
    page.DrawBases.push_back(static_cast<GLint>(place.FirstVertex));
  }
  this->Revision = iso_scene_revision(scene);
}

void PatchBuffers::Cull(const iso_scene *scene, iso_sieve *culler, const iso_camera *camera) {
  if (camera && this->CulledFor && iso_cameras_are_equal(camera, &*this->CulledFor))
    return;
  this->CulledFor.reset();
  // If culling fails, all triangles are drawn, which gives the same picture.
  if (!camera || iso_sieve_run(culler, scene, camera) != ISO_OK)
    return;

  for (Page &page : this->Pages) {
    page.CulledCounts.clear();
    page.CulledOffsets.clear();
  }
  std::vector<uint32_t> bases(iso_scene_drawn_count(scene));
  const Page *before = nullptr;
  for (size_t i = 0; i < bases.size(); ++i) {
    const Place &place = this->Places[iso_scene_drawn(scene)[i]->slot];
    Page &page = this->Pages[place.Page];
    const int64_t first = 3 * iso_sieve_kept_before(culler, i);
    bases[i] = place.FirstVertex;
    if (std::exchange(before, &page) != &page) {
      page.CulledCounts.push_back(0);
      page.CulledOffsets.push_back(Offset(first * sizeof(uint32_t)));
    }
    page.CulledCounts.back() +=
        static_cast<GLsizei>(3 * iso_sieve_kept_before(culler, i + 1) - first);
  }
  const size_t bytes = 3 * iso_sieve_kept_before(culler, bases.size()) * sizeof(uint32_t);
  this->CulledIndices.Fill(
      bytes, [&](void *to) { iso_sieve_write(culler, bases.data(), static_cast<uint32_t *>(to)); });
  this->CulledFor = *camera;
}

int64_t PatchBuffers::Draw(const AttributeLocations &locations) const {
  int64_t indices = 0;
  for (const Page &page : this->Pages) {
    const std::vector<GLsizei> &counts = this->CulledFor ? page.CulledCounts : page.DrawCounts;
    const int64_t inPage = std::accumulate(counts.begin(), counts.end(), int64_t{0});
    indices += inPage;
    if (inPage == 0)
      continue;
    glBindBuffer(GL_ARRAY_BUFFER, page.Vertices);
    SetAttribute(locations.Position, 3, GL_FLOAT, 0);
    SetAttribute(locations.Normal, 3, GL_FLOAT, NormalsStart);
    SetAttribute(locations.TextureCoordinates, 2, GL_FLOAT, ColorsStart);
    SetAttribute(locations.Color, 4, GL_UNSIGNED_BYTE, ColorsStart);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER,
                 this->CulledFor ? this->CulledIndices.Name : page.Indices);
    if (this->CulledFor) {
      for (size_t run = 0; run < counts.size(); ++run)
        glDrawElements(GL_TRIANGLES, counts[run], GL_UNSIGNED_INT, page.CulledOffsets[run]);
      continue;
    }
    // GLEW declares these arrays without const.
    glMultiDrawElementsBaseVertex(GL_TRIANGLES, const_cast<GLsizei *>(page.DrawCounts.data()),
                                  GL_UNSIGNED_SHORT, const_cast<void **>(page.DrawOffsets.data()),
                                  static_cast<GLsizei>(page.DrawCounts.size()),
                                  const_cast<GLint *>(page.DrawBases.data()));
  }
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
  glBindBuffer(GL_ARRAY_BUFFER, 0);
  return indices / 3;
}

} // namespace isosight
