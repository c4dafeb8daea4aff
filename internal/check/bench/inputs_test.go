package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// unequal returns chances of failure from 0.02 to 0.18, in no order.
func unequal(n int) []float64 {
	q := make([]float64, n)
	for i := range q {
		q[i] = float64(200+i*7919%1600) / 1e4
	}
	return q
}

// stretches returns chances of failure that rise from 0.01 to 0.09, fifty components at a time, and start again.
// Their importances differ by seven orders of magnitude in a wide window.
func stretches(n int) []float64 {
	q := make([]float64, n)
	for i := range q {
		q[i] = float64(1+i/50%9) / 100
	}
	return q
}

// lives returns times of failure from a Weibull law.
func lives(n int) []float64 {
	rng, times := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for i := range times {
		times[i] = 200 * math.Pow(rng.ExpFloat64(), 1.0/6)
	}
	return times
}

// write saves a file in the working folder, and returns its name.
func write(t testing.TB, name, content string) string {
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

func column(header string, values []float64) string {
	var text strings.Builder
	fmt.Fprintln(&text, header)
	for _, value := range values {
		fmt.Fprintf(&text, "%.7g\n", value)
	}
	return text.String()
}

// withChances completes a question on a window with a file of chances.
func withChances(t testing.TB, question string, k, m int, q []float64) job {
	file := write(t, fmt.Sprintf("q-%d-%d-%d.csv", k, m, len(q)), column("q", q))
	return command(fmt.Sprintf("%s %d-within-%d-out-of-%d:F --components %s", question, k, m, len(q), file))
}

// mesh is a square network of blocks, each linked to its neighbours, from one corner to the other.
func mesh(side int) string {
	links := []string{"s-1", fmt.Sprintf("%d-t", side*side)}
	for block := 1; block <= side*side; block++ {
		if block%side != 0 {
			links = append(links, fmt.Sprintf("%d-%d", block, block+1))
		}
		if block+side <= side*side {
			links = append(links, fmt.Sprintf("%d-%d", block, block+side))
		}
	}
	return "network(" + strings.Join(links, ", ") + ")"
}

// plant is a made-up fault tree. It fails if any function does, and a function if two of its
// three trains do. A train fails by one of four parts of its own, or by one of the two
// supports that it draws from a common pool. A support needs one of two units, and one of three buses.
func plant(functions, supports int) string {
	rng := rand.New(rand.NewPCG(1, 1))
	var gates, events strings.Builder
	event := func(name string) string {
		fmt.Fprintf(&events, `<define-basic-event name="%s"><float value="%.2g"/></define-basic-event>`, name, 1e-3*rng.ExpFloat64())
		return fmt.Sprintf(`<basic-event name="%s"/>`, name)
	}
	gate := func(name, connective string, parts ...string) string {
		tag, _, _ := strings.Cut(connective, " ")
		fmt.Fprintf(&gates, `<define-gate name="%s"><%s>%s</%s></define-gate>`, name, connective, strings.Join(parts, ""), tag)
		return fmt.Sprintf(`<gate name="%s"/>`, name)
	}
	buses := []string{event("bus0"), event("bus1"), event("bus2")}
	pool := make([]string, supports)
	for i := range pool {
		name := fmt.Sprint("support", i)
		pool[i] = gate(name, "or", buses[i%3], gate(name+"units", "and", event(name+"a"), event(name+"b")))
	}
	tops := make([]string, functions)
	for i := range tops {
		var trains []string
		for train := range 3 {
			name := fmt.Sprint("function", i, "train", train)
			first := (3*i + train) % supports // so that every support is used
			second := (first + 1 + rng.IntN(supports-1)) % supports
			parts := []string{pool[first], pool[second]}
			for part := range 4 {
				parts = append(parts, event(fmt.Sprint(name, "part", part)))
			}
			trains = append(trains, gate(name, "or", parts...))
		}
		tops[i] = gate(fmt.Sprint("function", i), `atleast min="2"`, trains...)
	}
	gate("top", "or", tops...)
	return fmt.Sprintf(`<opsa-mef><define-fault-tree name="plant">%s</define-fault-tree><model-data>%s</model-data></opsa-mef>`, &gates, &events)
}

func TestTheInputsAreRead(t *testing.T) {
	t.Chdir(t.TempDir())
	withChances(t, "importance", 3, 5, stretches(100))(t)
	command("reliability @" + write(t, "mesh.txt", mesh(3)) + " --p 0.9")(t)
	command("reliability @" + write(t, "plant.xml", plant(4, 5)))(t)
	command("fit 1-out-of-1:F --law weibull --data " + write(t, "lives.csv", column("time", lives(50))))(t)
}
