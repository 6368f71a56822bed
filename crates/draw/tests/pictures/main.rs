//! Tables, DOT, SVG and HTML, seen from outside.

mod browser;
mod models;
mod svg;
mod text;
