package numeric

// Waiting describes the number of trials until something first happens.
type Waiting struct{ Mean, SD, Median Wide }
