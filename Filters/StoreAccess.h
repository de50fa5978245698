// How a display or a filter reads the store behind a reader's preview.
#ifndef IsoSight_StoreAccess_h
#define IsoSight_StoreAccess_h

#include "Handle.h"

#include <optional>

namespace isosight {

// The field array that marks a coarse preview, and whatever is made from it.
constexpr const char *PreviewNoteName = "IsoSight preview";

// A field array with the least and the greatest of an array at full resolution, as two tuples of
// the magnitude and then each component.
std::string RangeArrayName(const std::string &array, bool onCells);

// One time step of a store, and how the reader's preview samples it.
struct StoredStep {
  std::shared_ptr<iso_store> Store;
  int64_t Step = 0;
  iso_resampling Preview{};
};

// Throws Failure, whose message names the file.
Handle<iso_store> OpenStore(const std::string &path);

// The array's number in the store, or -1.
int32_t FindStoredArray(const iso_store *store, const std::string &name, bool onCells);

// Keeps one cursor, and so its cache and its searches, from one time step to the next.
class StoreAccess {
public:
  // Another time step invalidates the volumes and arrays taken from the cursor. Throws Failure.
  iso_cursor *MoveTo(const StoredStep &place);
  void Release();

  // After a move between time steps, guesses the next one and has the system start to read it.
  void FetchAhead();

  bool Holds(const StoredStep &place) const {
    return this->Cursor && place.Store == this->Place.Store;
  }
  iso_cursor *GetCursor() const { return this->Cursor.get(); }
  iso_cursor_stats GetStats() const;

  // A message for the user. It names the file, if that is where the failure lies.
  std::string Explain(iso_status failure) const;

private:
  StoredStep Place;
  Handle<iso_cursor> Cursor;
  std::optional<int64_t> Next;
};

} // namespace isosight

#endif
