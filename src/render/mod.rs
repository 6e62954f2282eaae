//! The data of `explain` in each format. Nothing here knows of an engine.

pub mod competition;
pub mod explanation;
pub mod finding;
pub mod html;
pub mod json;
pub mod layout;
pub mod normal_form;
pub mod pace;
pub mod picture;
pub mod text;
pub mod trace;
pub mod unification;
pub mod whynot;
pub mod wrap;
