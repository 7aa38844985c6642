//! Models to start from. Each begins with comments: its title, what to try, and its source.

pub const EXAMPLES: [(&str, &str); 7] = [
    ("duffing", include_str!("examples/duffing.txt")),
    ("mackey-glass", include_str!("examples/mackey-glass.txt")),
    ("memristor", include_str!("examples/memristor.txt")),
    ("spin-torque", include_str!("examples/spin-torque.txt")),
    ("laser", include_str!("examples/laser.txt")),
    ("springs", include_str!("examples/springs.txt")),
    ("qubits", include_str!("examples/qubits.txt")),
];
