/* Decides when a display takes a step of refinement, how large, and when its view is drawn.
 *
 * The application reports each event together with what it knows at that moment, and carries out
 * the action that comes back. The policy reads no clock and calls nothing, so the same events
 * always give the same actions. One thread at a time may use a policy. */
#ifndef ISOSIGHT_FRAME_POLICY_H
#define ISOSIGHT_FRAME_POLICY_H

#include "isosight/engine.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How much refinement a frame waits for. */
typedef enum iso_frame_mode {
  ISO_MODE_PROGRESSIVE, /* a bounded time; a timer takes further steps between the user's events */
  ISO_MODE_EXACT,       /* all of it: screenshots, animations, and renders that a script asks for */
  ISO_MODE_STEPWISE     /* one step, and the next only when the script asks for it */
} iso_frame_mode;

/* What the user is dragging. A drag that has paused for 0.3 s counts as none. */
typedef enum iso_drag {
  ISO_DRAG_NONE,
  ISO_DRAG_CAMERA, /* the triangles so far stay valid */
  ISO_DRAG_SURFACE /* a slider or a widget, so that each frame needs new triangles */
} iso_drag;

/* A render reports one of the first two, then ISO_EVENT_VIEW_UPDATED and ISO_EVENT_RENDER_ENDS. */
typedef enum iso_frame_event {
  ISO_EVENT_STILL_RENDER_STARTS,
  ISO_EVENT_INTERACTIVE_RENDER_STARTS,
  ISO_EVENT_VIEW_UPDATED, /* the data and the camera are ready, and nothing is drawn yet */
  ISO_EVENT_RENDER_ENDS,
  ISO_EVENT_STEP_DONE,
  ISO_EVENT_TIMER,
  ISO_EVENT_VALUE_DRAGGED, /* the display has taken a value that is not yet applied */
  ISO_EVENT_SCRIPT_STEP_STARTS,
  ISO_EVENT_SCRIPT_STEP_ENDS,
  ISO_EVENT_ANIMATION_STARTS,
  ISO_EVENT_ANIMATION_ENDS
} iso_frame_event;

/* How what is asked for now differs from what the last step was asked for. */
typedef enum iso_change {
  ISO_CHANGE_NONE,
  ISO_CHANGE_VIEWPOINT,
  ISO_CHANGE_SURFACE /* the data or a property, and perhaps the viewpoint too */
} iso_change;

/* Where the last step has left the picture. */
typedef struct iso_step_outcome {
  bool failed;   /* a failure is not tried again until something changes */
  bool settled;  /* another step with the same budget would do nothing */
  bool undrawn;  /* the scene differs from the one on the screen */
  int32_t level; /* how many times the resolution is halved */
  int64_t triangles;
  bool pixels; /* rays have resolved it */
} iso_step_outcome;

/* What the application knows at an event. */
typedef struct iso_frame_facts {
  double now; /* in seconds from any start. It is never negative, and never goes back. */

  bool shown;        /* the display is visible. If not, it takes no steps. */
  bool in_gui;       /* there is an event loop, so timers fire */
  bool capturing;    /* the view is rendering for a screenshot */
  bool busy;         /* the event has interrupted other work, such as a script */
  bool needs_update; /* the view's pipeline is out of date */
  bool held_value;   /* a slider or a widget holds a value that is not yet applied */
  bool moved;        /* for ISO_EVENT_VIEW_UPDATED: the camera or a property, since the last one */
  bool crosses_link; /* the client draws, and its triangles come from a server */
  bool slow_link;    /* the client draws triangles that it already has, far from their server */

  /* Read at ISO_EVENT_VIEW_UPDATED and ISO_EVENT_STEP_DONE; at ISO_EVENT_RENDER_ENDS unless the
   * view is capturing; at a script's step unless it needs an update; and at a timer only if
   * iso_frame_policy_is_idle. */
  iso_change change;
  iso_step_outcome last_step;

  bool previews;     /* a coarse surface comes first. If not, full detail comes front to back. */
  double frame_rate; /* frames a second to keep up during a drag, by coarser previews; 0 for any */
  bool antialiasing; /* the view smooths its frames, at a cost for each pixel */
} iso_frame_facts;

typedef enum iso_action_kind {
  ISO_ACTION_NONE,
  ISO_ACTION_STEP, /* take a step, then report ISO_EVENT_STEP_DONE */
  ISO_ACTION_STILL_RENDER,
  ISO_ACTION_INTERACTIVE_RENDER,
  ISO_ACTION_KEEP_FRAME, /* a render would give the picture that is on the screen */
  ISO_ACTION_START_TIMER /* unless one is running; report ISO_EVENT_TIMER when it fires */
} iso_action_kind;

typedef struct iso_frame_action {
  iso_action_kind kind;
  iso_budget budget;      /* of a step */
  double message_seconds; /* how long a step's triangles may take over a link, or INFINITY */
  int32_t milliseconds;   /* of a timer */
  bool skips_levels;      /* of a step, for iso_engine_set_skipping_levels */
  double patience;        /* of a step, for iso_engine_set_patience */
} iso_frame_action;

/* Where a display stands between one frame and the next. */
typedef enum iso_frame_phase {
  ISO_PHASE_IDLE,
  ISO_PHASE_FRAME_DUE,         /* the next timer renders */
  ISO_PHASE_STEPPED,           /* the coming frame has had its step */
  ISO_PHASE_RENDERING,         /* the present frame may still take its step */
  ISO_PHASE_RENDERING_WAITING, /* it has had a step, and may wait for more */
  ISO_PHASE_RENDERING_STEPPED  /* it waits no longer */
} iso_frame_phase;

/* One display's state. All zeros is a new one. Callers may read it, and must not change it. */
typedef struct iso_frame_policy {
  iso_frame_phase phase;
  iso_frame_mode mode; /* of the present frame, or else the last one */
  iso_drag drag;       /* as that frame began: a slow frame outlasts the user's pause */
  bool interactive;    /* whether that frame is an interactive render */
  bool in_animation;
  bool in_script_step;
  int32_t update_waits; /* timers that have found the view out of date, since the last frame */
  int32_t drag_level;   /* the level of detail that keeps up with a drag */
  int32_t step_level;   /* the draft_level of the last step's budget */

  double drag_ends; /* unless something moves before then */
  double step_started;
  double step_seconds; /* of all steps since the last frame */
  double drawing_started;
  double drawing_ended;
  double drawing_seconds;      /* of the last frame */
  bool times_surface;          /* from a change of the surface until it is final */
  double surface_seconds;      /* of the steps in that time */
  double last_surface_seconds; /* all of those, for the last surface that became final */

  double full_drawing_seconds; /* of the last frame that did not skip antialiasing */
  bool skips_antialiasing;     /* the present frame should, or else the last one did */
} iso_frame_policy;

iso_frame_action iso_frame_policy_next(iso_frame_policy *policy, iso_frame_event event,
                                       const iso_frame_facts *facts);

/* Whether a timer would now interrupt nothing, so that the application may look at the camera. */
bool iso_frame_policy_is_idle(const iso_frame_policy *policy, const iso_frame_facts *facts);

#ifdef __cplusplus
}
#endif
#endif
