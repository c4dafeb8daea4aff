package decision

import (
	"math/rand/v2"
	"testing"
)

// truthTable has a bit for each state of six inputs, set where the function works.
func (t *Table) truthTable(root int32) (works uint64) {
	for state := range 64 {
		id := root
		for id >= first {
			n := t.entries[id].node
			id = [2]int32{n.work, n.fail}[state>>n.level&1]
		}
		works |= uint64(id) << state
	}
	return works
}

func TestEachFunctionIsHeldOnceThroughCollections(t *testing.T) {
	table, random := NewTable(t.Context()), rand.New(rand.NewPCG(1, 2))
	functions := make([]int32, 30)
	for round := range 3000 {
		for level := range int32(6) {
			functions[level] = table.Input(level)
		}
		var picked [3]int32
		var tables [3]uint64
		for i := range picked {
			picked[i] = functions[random.IntN(len(functions))]
			tables[i] = table.truthTable(picked[i])
		}
		made, want := 6+random.IntN(len(functions)-6), tables[0]&tables[1]|^tables[0]&tables[2]
		functions[made] = table.Choose(picked[0], picked[1], picked[2])
		if round%100 == 99 {
			table.Keep(functions)
		}
		for _, function := range functions {
			if same := table.truthTable(function) == want; same != (function == functions[made]) {
				t.Fatalf("round %d: the nodes %d and %d, for %x", round, function, functions[made], want)
			}
		}
	}
}
