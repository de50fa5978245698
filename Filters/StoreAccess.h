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

struct StoredStep {
  std::shared_ptr<iso_store> Store;
  int64_t Step = 0;
  iso_resampling Preview{};
};

// Or -1.
int32_t FindStoredArray(const iso_store *store, const std::string &name, bool onCells);

// It keeps its cursor, and so its memory and its searches, from one step to the next.
class StoreAccess {
public:
  // Ends the loan of all that the cursor has lent. Throws Failure.
  iso_cursor *MoveTo(const StoredStep &place);
  void Release();

  // Once for each step that was come to from another, guesses the next and fetches it ahead.
  void FetchAhead();

  bool Holds(const StoredStep &place) const {
    return this->Cursor && place.Store == this->Place.Store;
  }
  iso_cursor *GetCursor() const { return this->Cursor.get(); }
  iso_cursor_stats GetStats() const;

  // Names the file, if that is where the failure lies.
  std::string Explain(iso_status failure) const;

private:
  StoredStep Place;
  Handle<iso_cursor> Cursor;
  std::optional<int64_t> Next;
};

} // namespace isosight

#endif
