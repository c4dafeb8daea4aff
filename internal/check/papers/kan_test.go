package papers

// Kan (2009), The signature of coherent systems and its application to consecutive k-within-m-out-of-n systems.

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/signature"
	"github.com/consec/consec/system"
)

func works(t *testing.T, s system.System, failed []int) bool {
	t.Helper()
	up, err := s.Works(failed...)
	check(t, err)
	return up
}

// expectStructure holds a system against a rule in every state, and its reliability against the sum over them.
func expectStructure(t *testing.T, s system.System, rule func(state string) bool) {
	t.Helper()
	p := []float64{0.9, 0.35, 0.8, 0.6, 0.95, 0.5, 0.7}[:s.Size()]
	total := 0.0
	eachState(s.Size(), func(state string) {
		var failed []int
		chance := 1.0
		for i, mark := range state {
			if mark == 'x' {
				failed, chance = append(failed, i+1), chance*(1-p[i])
			} else {
				chance *= p[i]
			}
		}
		if works(t, s, failed) != rule(state) {
			t.Errorf("%v in state %s: want working to be %v", s, state, rule(state))
		}
		if rule(state) {
			total += chance
		}
	})
	var chances []model.Chance
	for _, value := range p {
		chances = append(chances, model.P(value))
	}
	expectWithin(t, reliabilityOf(t, s, model.Independent(chances...)), total, 1e-14, s)
}

func TestKanTable1(t *testing.T) {
	working := func(state string) int { return strings.Count(state, "o") }
	expectStructure(t, parse(t, "series(1, 2, 3, 4, 5)"), func(state string) bool { return working(state) == 5 })
	expectStructure(t, parse(t, "parallel(1, 2, 3, 4, 5)"), func(state string) bool { return working(state) >= 1 })
	eachLine(7, func(k, n int) {
		expectStructure(t, parse(t, "%d-out-of-%d:F", k, n), func(state string) bool { return working(state) > n-k })
		expectStructure(t, parse(t, "%d-out-of-%d:G", k, n), func(state string) bool { return working(state) >= k })
		expectStructure(t, lineF(t, k, n), func(state string) bool { return !strings.Contains(state, strings.Repeat("x", k)) })
		expectStructure(t, lineG(t, k, n), func(state string) bool { return strings.Contains(state, strings.Repeat("o", k)) })
	})
}

func TestKanPathCounts(t *testing.T) {
	eachLine(12, func(k, n int) {
		for i, got := range floatSignature(t, lineF(t, k, n), signature.Paths) {
			want := sum(0, n, func(r int) float64 {
				return choose(i+1, r) * sum(0, r, func(j int) float64 {
					return power(-1, j) * choose(r, j) * choose(n-i-(k-1)*j-1, r-1)
				})
			})
			if i == n {
				want++ // N(i, r, k, n) misses the state with no failure.
			}
			expectClose(t, got, want, k, n, i)
		}
	})
}

func TestKanTable2AndExamples(t *testing.T) {
	for name, want := range map[string]string{
		"consecutive-2-out-of-3:G": "1/3 2/3 0",
		"consecutive-2-out-of-4:F": "0 1/2 1/2 0",
		"consecutive-2-out-of-5:F": "0 4/10 5/10 1/10 0",
		"consecutive-3-out-of-5:F": "0 0 3/10 5/10 2/10",
		"consecutive-2-out-of-6:F": "0 5/15 7/15 3/15 0 0",
		"consecutive-3-out-of-6:F": "0 0 2/10 4/10 4/10 0",
		"2-within-3-out-of-5:F":    "0 84/120 36/120 0 0",
	} {
		expectSignature(t, parse(t, "%s", name), signature.Samaniego, want)
	}
}

func orders(n int) [][]int {
	if n == 0 {
		return [][]int{nil}
	}
	var all [][]int
	for _, shorter := range orders(n - 1) {
		for place := range n {
			all = append(all, slices.Insert(slices.Clone(shorter), place, n))
		}
	}
	return all
}

func TestKanTable3(t *testing.T) {
	s := parse(t, "2-within-3-out-of-4:F")
	endedByThird := []string{"[1 4 3 2]", "[1 4 2 3]", "[4 1 3 2]", "[4 1 2 3]"}
	for _, order := range orders(4) {
		fatal := 2
		if slices.Contains(endedByThird, fmt.Sprint(order)) {
			fatal = 3
		}
		if !works(t, s, order[:fatal-1]) || works(t, s, order[:fatal]) {
			t.Errorf("order %v: want failure %d to stop the system", order, fatal)
		}
	}
	expectSignature(t, s, signature.Samaniego, "0 20/24 4/24 0")
}

func TestKanTable4(t *testing.T) {
	// The thesis does not give its number of samples. Its errors are those of about this many.
	const samples = 10_000
	for _, row := range []struct {
		n, m, k int
		fromK   []float64 // the entries from the k-th on that are not 0
	}{
		{4, 3, 2, []float64{0.8320, 0.1700}},
		{10, 3, 2, []float64{0.3855, 0.4611, 0.1646, 0.0049}},
		{10, 7, 2, []float64{0.8683, 0.1323}},
		{10, 7, 5, []float64{0.2594, 0.4464, 0.2523, 0.0350}},
		{15, 7, 5, []float64{0.0481, 0.1447, 0.2498, 0.2901, 0.2264, 0.0345}},
		{15, 10, 4, []float64{0.4610, 0.4055, 0.1206, 0.0102}},
		{20, 10, 7, []float64{0.0133, 0.0547, 0.1336, 0.2139, 0.2612, 0.2189, 0.1068}},
		{20, 10, 9, []float64{0.0011, 0.0043, 0.0150, 0.0456, 0.0965, 0.1670, 0.2359, 0.2488, 0.1720}},
	} {
		s := parse(t, "%d-within-%d-out-of-%d:F", row.k, row.m, row.n)
		printed := make([]float64, row.n)
		copy(printed[row.k-1:], row.fromK)
		simulated, err := signature.Simulate(t.Context(), s, samples, 1)
		check(t, err)
		for i, exact := range floatSignature(t, s, signature.Samaniego) {
			se := math.Sqrt(exact * (1 - exact) / samples)
			expectWithin(t, exact, printed[i], 3*se, s, i+1, "printed")
			expectWithin(t, simulated[i].Value, exact, 4*se, s, i+1, "simulated")
		}
	}
}

// A boundsRow is a row of Tables 5 to 9, in their order of columns.
type boundsRow struct{ a, t, product, simulated, lower, upper, midpoint float64 }

var boundsTables = map[string][]boundsRow{
	"2-within-3-out-of-5:F": {
		{1.5, 1.1, 0.8735, 0.8771, 0.8725, 0.9329, 0.9027},
		{1.5, 1.3, 0.5786, 0.5871, 0.5711, 0.7187, 0.6449},
		{1.5, 1.5, 0.4061, 0.4132, 0.3945, 0.5547, 0.4746},
		{1.5, 1.7, 0.3031, 0.3102, 0.2903, 0.4404, 0.3653},
		{1.5, 1.9, 0.2369, 0.2424, 0.2242, 0.3593, 0.2917},
		{2.0, 1.1, 0.8170, 0.8192, 0.8150, 0.8999, 0.8574},
		{2.0, 1.3, 0.4571, 0.4638, 0.4450, 0.6179, 0.5314},
		{2.0, 1.5, 0.2813, 0.2874, 0.2656, 0.4300, 0.3478},
		{2.0, 1.7, 0.1892, 0.1930, 0.1737, 0.3127, 0.2432},
		{2.0, 1.9, 0.1356, 0.1389, 0.1217, 0.2366, 0.1791},
	},
	"8-within-12-out-of-15:F": {
		{1.5, 1.1, 0.9927, 0.9858, 0.9927, 0.9960, 0.9944},
		{1.5, 1.3, 0.8340, 0.8473, 0.8332, 0.8772, 0.8552},
		{1.5, 1.5, 0.6441, 0.6524, 0.6422, 0.7066, 0.6744},
		{1.5, 1.7, 0.5032, 0.5205, 0.5007, 0.5675, 0.5341},
		{1.5, 1.9, 0.4034, 0.4122, 0.4006, 0.4635, 0.4321},
		{2.0, 1.1, 0.9852, 0.9900, 0.9852, 0.9917, 0.9885},
		{2.0, 1.3, 0.7358, 0.7493, 0.7342, 0.7973, 0.7657},
		{2.0, 1.5, 0.4979, 0.5052, 0.4946, 0.5709, 0.5327},
		{2.0, 1.7, 0.3481, 0.3562, 0.3444, 0.4134, 0.3789},
		{2.0, 1.9, 0.2544, 0.2592, 0.2508, 0.3091, 0.2800},
	},
	"8-within-10-out-of-15:F": {
		{1.5, 1.1, 0.9973, 0.9869, 0.9973, 0.9990, 0.9982},
		{1.5, 1.3, 0.8964, 0.9055, 0.8955, 0.9430, 0.9192},
		{1.5, 1.5, 0.7366, 0.7386, 0.7326, 0.8247, 0.7787},
		{1.5, 1.7, 0.6000, 0.6200, 0.5932, 0.7043, 0.6487},
		{1.5, 1.9, 0.4951, 0.5120, 0.4867, 0.6015, 0.5441},
		{2.0, 1.1, 0.9942, 0.9841, 0.9942, 0.9979, 0.9960},
		{2.0, 1.3, 0.8260, 0.8371, 0.8235, 0.8989, 0.8612},
		{2.0, 1.5, 0.6090, 0.6374, 0.6009, 0.7237, 0.6623},
		{2.0, 1.7, 0.4501, 0.4698, 0.4387, 0.5690, 0.5038},
		{2.0, 1.9, 0.3416, 0.3571, 0.3291, 0.4508, 0.3900},
	},
	"8-within-10-out-of-30:F": {
		{1.5, 1.1, 0.9920, 0.9925, 0.9920, 0.9973, 0.9947},
		{1.5, 1.3, 0.7700, 0.8169, 0.7528, 0.8841, 0.8184},
		{1.5, 1.5, 0.5249, 0.6394, 0.4563, 0.7095, 0.5829},
		{1.5, 1.7, 0.3710, 0.4873, 0.2599, 0.5664, 0.4131},
		{1.5, 1.9, 0.2760, 0.3967, 0.1420, 0.4601, 0.3010},
		{2.0, 1.1, 0.9832, 0.9898, 0.9831, 0.9941, 0.9886},
		{2.0, 1.3, 0.6409, 0.7281, 0.5974, 0.8045, 0.7009},
		{2.0, 1.5, 0.3629, 0.4782, 0.2328, 0.5702, 0.4015},
		{2.0, 1.7, 0.2228, 0.3334, 0.0478, 0.4083, 0.2280},
		{2.0, 1.9, 0.1485, 0.2434, 0.0000, 0.3024, 0.1512},
	},
	"6-within-10-out-of-30:F": {
		{1.5, 1.1, 0.9214, 0.9619, 0.9192, 0.9677, 0.9434},
		{1.5, 1.3, 0.4587, 0.5997, 0.3555, 0.6793, 0.5174},
		{1.5, 1.5, 0.2463, 0.3965, 0.0596, 0.4655, 0.2625}, // printed: 0.2666
		{1.5, 1.7, 0.1540, 0.2789, 0.0000, 0.3384, 0.1692},
		{1.5, 1.9, 0.1066, 0.2107, 0.0000, 0.2589, 0.1295},
		{2.0, 1.1, 0.8609, 0.9084, 0.8539, 0.9402, 0.8970},
		{2.0, 1.3, 0.2981, 0.4506, 0.1088, 0.5374, 0.3231},
		{2.0, 1.5, 0.1257, 0.2422, 0.0000, 0.3100, 0.1550},
		{2.0, 1.7, 0.0666, 0.1513, 0.0000, 0.1976, 0.0988},
		{2.0, 1.9, 0.0407, 0.1035, 0.0000, 0.1360, 0.0680},
	},
}

func TestKanTables5To9(t *testing.T) {
	// Some cells are cut to four decimals, not rounded. The simulated column is off by up to 0.02.
	const lastDigit, simulationError = 1e-4, 0.02
	for name, rows := range boundsTables {
		s := parse(t, "%s", name)
		for _, row := range rows {
			got, err := reliability.Bounds(t.Context(), s, model.MultiPareto(row.a).At(row.t))
			check(t, err)
			expect := func(column string, r *reliability.Result, want, distance float64) {
				if r == nil {
					t.Fatalf("%v, %v: no %s: %v", s, row, column, got.Notes)
				}
				expectWithin(t, r.Reliability.Float64(), want, distance, s, row.a, row.t, column)
			}
			expect("product", got.Product, row.product, lastDigit)
			expect("lower bound", got.HunterWorsley, row.lower, lastDigit)
			expect("upper bound", got.Block, row.upper, lastDigit)
			expect("midpoint", got.Midpoint, row.midpoint, lastDigit)
			expect("simulated", got.Exact, row.simulated, simulationError)
			expect("exact", got.Exact, overOrderStatistics(t, s, paretoSeries(row.a, row.t)), 1e-9)
		}
	}
}

func TestKanExactReliabilities(t *testing.T) {
	s := parse(t, "2-within-3-out-of-5:F")
	for a, column := range map[float64][]float64{
		1.5: {0.8760, 0.5861, 0.4138, 0.3099, 0.2426},
		2.0: {0.8205, 0.4644, 0.2873, 0.1935, 0.1388},
	} {
		for i, want := range column {
			time := 1.1 + 0.2*float64(i)
			expectWithin(t, reliabilityOf(t, s, model.MultiPareto(a).At(time)), want, fourDecimals, "Table 5", a, time)
		}
	}
	got := reliabilityOf(t, parse(t, "6-within-10-out-of-30:F"), model.MultiPareto(1.5).At(1.1))
	expectWithin(t, got, 0.94221, 0.5e-5, "Table 9, which prints 0.9619")
}

// wide has the digits for sums whose terms alternate in sign.
func wide(x float64) *big.Float { return new(big.Float).SetPrec(256).SetFloat64(x) }

// paretoSeries gives P(T_1:j > time) = (j(time-1) + 1)^-a, where 2a is whole.
func paretoSeries(a, time float64) func(j int) *big.Float {
	return func(j int) *big.Float {
		root := wide(time - 1)
		root.Mul(root, wide(float64(j))).Add(root, wide(1)).Sqrt(root)
		survival := wide(1)
		for range int(2 * a) {
			survival.Quo(survival, root)
		}
		return survival
	}
}

// overOrderStatistics is (3.8) with the exact signature: the reliability or the mean of a system, from those of series systems.
func overOrderStatistics(t *testing.T, s system.System, series func(j int) *big.Float) float64 {
	t.Helper()
	n, total := s.Size(), wide(0)
	for index, p := range exactSignature(t, s, signature.Samaniego) {
		i := index + 1
		for j := n - i + 1; j <= n; j++ {
			term := wide(0).SetRat(p)
			term.Mul(term, wide(power(-1, j-n+i-1)*choose(j-1, n-i))).Mul(term, wide(choose(n, j)))
			total.Add(total, term.Mul(term, series(j)))
		}
	}
	value, _ := total.Float64()
	return value
}

func TestKanMeanTimeToFailure(t *testing.T) {
	for _, name := range []string{"2-within-3-out-of-5:F", "6-within-10-out-of-30:F"} {
		s := parse(t, "%s", name)
		for _, a := range []float64{1.5, 2} {
			// The thesis leaves out the first 1, at which all lifetimes start.
			want := overOrderStatistics(t, s, func(j int) *big.Float {
				mean := wide(1)
				return mean.Quo(mean, wide(float64(j)*(a-1))).Add(mean, wide(1))
			})
			expectClose(t, summaryOf(t, s, model.MultiPareto(a)).Mean.Float64(), want, s, a)
		}
	}
}
