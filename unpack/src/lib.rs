//! The binary formats as a WebAssembly module that the page fetches only for a file that needs it.
