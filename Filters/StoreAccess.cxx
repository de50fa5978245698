#include "StoreAccess.h"

#include <utility>

namespace isosight {

std::string RangeArrayName(const std::string &array, bool onCells) {
  return (onCells ? "Full range of cell array " : "Full range of ") + array;
}

Handle<iso_store> OpenStore(const std::string &path) {
  iso_error error{};
  iso_store *store = nullptr;
  Check(iso_store_open(path.c_str(), &error, &store), error);
  return Handle<iso_store>(store);
}

int32_t FindStoredArray(const iso_store *store, const std::string &name, bool onCells) {
  const iso_store_layout &layout = iso_store_get_info(store)->layout;
  for (int32_t i = 0; i < layout.array_count; ++i)
    if (layout.arrays[i].name == name && layout.arrays[i].on_cells == onCells)
      return i;
  return -1;
}

iso_cursor *StoreAccess::MoveTo(const StoredStep &place) {
  if (!this->Holds(place)) {
    this->Release();
    this->Cursor = Create<iso_cursor>(iso_cursor_create, place.Store.get());
  } else if (place.Step != this->Place.Step) {
    // A jump back to the start is a loop, not playing in reverse.
    const int64_t onward = 2 * place.Step - this->Place.Step;
    this->Next = onward < 0 ? place.Step + 1 : onward;
  }
  this->Place = place;
  Check(iso_cursor_seek(this->Cursor.get(), place.Step));
  return this->Cursor.get();
}

void StoreAccess::Release() {
  this->Cursor.reset();
  this->Place = {};
  this->Next.reset();
}

// A step that is damaged, or past the end, is no concern until someone goes there.
void StoreAccess::FetchAhead() {
  if (const std::optional<int64_t> next = std::exchange(this->Next, std::nullopt))
    (void)iso_cursor_fetch_ahead(this->Cursor.get(), *next);
}

iso_cursor_stats StoreAccess::GetStats() const {
  return this->Cursor ? iso_cursor_get_stats(this->Cursor.get()) : iso_cursor_stats{};
}

std::string StoreAccess::Explain(iso_status failure) const {
  return this->Cursor && (failure == ISO_BAD_STORE || failure == ISO_FILE_ERROR)
             ? iso_cursor_error(this->Cursor.get())
             : iso_status_text(failure);
}

} // namespace isosight
