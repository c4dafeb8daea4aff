package cli

import (
	"runtime/debug"

	"github.com/consec/consec/internal/app/query"
)

// limitMemory keeps the work within what the process may have, and tunes the garbage
// collector to run seldom, but before it would take the process past that.
func (s *session) limitMemory() {
	if allowed, limited := addressSpaceLeft(); limited {
		// Freed blocks stay mapped, and a larger block cannot always use them.
		s.MaxMemory = min(s.MaxMemory, query.ByteCount(max(allowed*2/3, 1<<20)))
	}
	debug.SetMemoryLimit(max(int64(s.MaxMemory), 256<<20))
	debug.SetGCPercent(600)
}
