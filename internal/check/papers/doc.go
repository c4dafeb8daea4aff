// Package papers holds the tests that reproduce the five papers of docs/papers.md through the public API,
// one file for each paper, and the one model that they share with the program in the folder figures.
//
// The papers' closed forms appear in these tests only, as checks on the general engine.
package papers
