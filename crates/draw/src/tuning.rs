//! The limits and sizes of tables and pictures. None can change what they say.

use std::time::Duration;

// Conditions in words.

/// Longer lists of rules keep their order, since cutting compares each rule with every earlier one.
pub(crate) const MAX_RULES: usize = 64;

/// A rule that falls into more pieces than this reads better in its order.
pub(crate) const MAX_PIECES: usize = 4;

/// What the other rules leave is called `otherwise` if it takes more pieces than this.
pub(crate) const MAX_REST: usize = 2;

// Text tables. Widths are in columns of a terminal.

/// The tables of models and strategies wrap their cells to fit a wide terminal.
pub(crate) const TABLE_WIDTH: usize = 120;

/// The labels of a state go on in the next row past this width, which leaves room for the moves.
pub(crate) const LABELS_WIDTH: usize = 40;

/// The same in a lasso, which has no moves.
pub(crate) const LASSO_WIDTH: usize = 80;

/// In a table that does not wrap, a wider cell sticks out, and does not push its whole column aside.
pub(crate) const MAX_COLUMN: usize = 72;

/// A strategy names a state twice in a row, so with a wider name than this all states are numbered.
pub(crate) const LONGEST_STATE_NAME: usize = 20;

/// The positions of one strategy that a table shows. Nobody reads more, and JSON has them all.
pub(crate) const MOST_POSITIONS: usize = 1000;

// Text in pictures. Widths are in characters.

/// Text wraps at this width, which keeps boxes about as wide as the gaps between layers are tall.
pub(crate) const LINE_WIDTH: usize = 30;

/// The same for Graphviz, whose font is narrower.
pub(crate) const DOT_LINE_WIDTH: usize = 60;

/// One agent's moves stay on one line up to this width.
pub(crate) const LONGEST_CLAUSE: usize = 48;

/// Even a single move is broken past this width, which no synthesised name reaches.
pub(crate) const LONGEST_LABEL_LINE: usize = 160;

/// Text of more lines is cut in the picture, and whole in its tooltip.
pub(crate) const MAX_LINES: usize = 8;

/// Viewers choke on a table in SVG with more rows than this.
pub(crate) const MAX_ROWS: usize = 1000;

/// Or with more columns than this.
pub(crate) const MAX_COLUMNS: usize = 160;

// The geometry of pictures, in pixels.

/// The size of all text.
pub(crate) const FONT_SIZE: f64 = 12.0;

/// From one line of text to the next.
pub(crate) const LINE_HEIGHT: f64 = 15.0;

/// A little more than a character takes in the common fixed-width fonts.
pub(crate) const CHAR_WIDTH: f64 = 0.61 * FONT_SIZE;

/// Between the ends of two arrows at a box, so that their heads do not touch.
pub(crate) const PORT_GAP: f64 = 14.0;

/// How far a loop reaches out from its box.
pub(crate) const LOOP_WIDTH: f64 = 24.0;

/// Between the two ends of a loop.
pub(crate) const LOOP_HEIGHT: f64 = 18.0;

/// Around the whole picture.
pub(crate) const MARGIN: f64 = 16.0;

/// The length of an arrow's head.
pub(crate) const HEAD_LENGTH: f64 = 9.0;

/// The bend of an arrow, where there is room for it.
pub(crate) const CORNER_RADIUS: f64 = 9.0;

// The layout.

/// Among more boxes than this nobody can follow the arrows.
pub(crate) const MAX_NODES: usize = 64;

/// Nor among more arrows than this.
pub(crate) const MAX_EDGES: usize = 160;

/// The layout's time grows with the layers that arrows cross, and it cannot be interrupted.
pub(crate) const MAX_WAYPOINTS: usize = 2500;

/// Up to this many edges, the layout tries hard to avoid crossings.
pub(crate) const FEW_EDGES: usize = 30;

/// The time between two looks at the budget. A small picture is ready before the first, so the best
/// model found within a limit is still drawn.
pub(crate) const PATIENCE: Duration = Duration::from_millis(40);

/// The bytes of stack for the layout: as many as a main thread usually has.
pub(crate) const LAYOUT_STACK: usize = 8 << 20;

/// The states of a belief that a table or a picture names: about what fits into two lines of a cell.
pub(crate) const MOST_POSSIBLE_STATES: usize = 8;
