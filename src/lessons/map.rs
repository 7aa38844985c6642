//! A plot that is filled with a grid of coloured cells.

use crate::figures::figure::{Area, Figure, Mark, Point};
use crate::figures::palette::Colour;

#[derive(Clone, Copy)]
pub struct Grid {
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    pub fn square(side: usize) -> Self {
        Self { columns: side, rows: side }
    }

    /// The middles of one column's cells, from the bottom.
    pub fn column(self, figure: &Figure, column: usize) -> impl Iterator<Item = Point> {
        let x = figure.x.at((column as f64 + 0.5) / self.columns as f64);
        (0..self.rows).map(move |row| (x, figure.y.at((row as f64 + 0.5) / self.rows as f64)))
    }

    /// Neighbours of one colour become one bar, which is much quicker to draw.
    pub fn paint(self, figure: &mut Figure, column: usize, colours: &[Option<Colour>]) {
        let x = [column, column + 1].map(|edge| figure.x.at(edge as f64 / self.columns as f64));
        let mut row = 0;
        for run in colours.chunk_by(|a, b| a == b) {
            let y = [row, row + run.len()].map(|edge| figure.y.at(edge as f64 / self.rows as f64));
            figure.marks.extend(run[0].map(|colour| Mark::Bar(Area { x, y }, colour)));
            row += run.len();
        }
    }
}
