#include "StatusLabel.h"

#include <vtkTextProperty.h>

#include <algorithm>

namespace isosight {

StatusLabel::StatusLabel() {
  this->Actor->GetPositionCoordinate()->SetCoordinateSystemToNormalizedViewport();
  this->Actor->SetPosition(0.5, 0.02);
  this->Actor->GetTextProperty()->SetJustificationToCentered();
  this->Actor->GetTextProperty()->SetFontSize(14);
  this->Actor->GetTextProperty()->SetBackgroundOpacity(0.6);
  this->Actor->VisibilityOff();
}

void StatusLabel::SetText(std::string text) {
  // A bar and a dollar sign would start a table and a formula.
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == '|' || c == '$'; }, '?');
  this->Actor->SetInput(text.c_str());
  this->Actor->SetVisibility(!text.empty());
}

} // namespace isosight
