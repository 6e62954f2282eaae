//! Whatever an explaining verb has to show.

use super::picture::Picture;

pub enum Explanation {
    Picture(Picture),
}
