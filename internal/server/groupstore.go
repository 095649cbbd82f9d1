package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"muster/internal/atomicfile"
	"muster/internal/mcptt"
)

const groupStoreVersion = 1

// groupStore is the file in which the emergencies and imminent perils of prearranged groups outlast a restart.
type groupStore struct {
	path string // empty where nothing is kept
	// saving keeps writes in order.
	saving sync.Mutex
}

type storedGroups struct {
	Version int           `json:"version"`
	Urgent  []urgentGroup `json:"urgent"`
}

type urgentGroup struct {
	Group mcptt.ID   `json:"group"`
	Kind  mcptt.Kind `json:"kind"`
	By    mcptt.ID   `json:"declared_by"`
}

func (s *Server) loadUrgencies(stateDir string) error {
	if stateDir == "" {
		return nil
	}
	s.groupStore.path = filepath.Join(stateDir, "groups.json")
	stored, err := atomicfile.Load[storedGroups](s.groupStore.path, groupStoreVersion)
	if errors.Is(err, atomicfile.ErrDamaged) {
		var aside string
		if aside, err = atomicfile.SetAside(s.groupStore.path); err == nil {
			s.log.Error("the file of groups in emergency is damaged, so any such state is lost", "kept_as", aside)
			return nil
		}
	}
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("reading the groups in emergency: %w", err)
	}
	for _, g := range stored.Urgent {
		if s.config().Prearranged(g.Group) == nil || g.Kind.Urgency() == 0 {
			s.log.Warn("a stored state fits no configured group, and is dropped", "group", g.Group, "kind", g.Kind, "by", g.By)
			continue
		}
		s.urgent[g.Group] = urgency{g.Kind, g.By}
		s.log.Warn("a group is not back to normal", "group", g.Group, "kind", g.Kind, "by", g.By)
	}
	return nil
}

// saveUrgencies returns at once: a slow or full disk must not hold up an emergency.
func (s *Server) saveUrgencies() {
	if s.groupStore.path == "" {
		return
	}
	s.sip.Owe(func(context.Context) {
		s.groupStore.saving.Lock()
		defer s.groupStore.saving.Unlock()
		stored := storedGroups{Version: groupStoreVersion, Urgent: []urgentGroup{}}
		s.mu.Lock()
		for group, u := range s.urgent {
			stored.Urgent = append(stored.Urgent, urgentGroup{group, u.kind, u.by})
		}
		s.mu.Unlock()
		slices.SortFunc(stored.Urgent, func(a, b urgentGroup) int { return cmp.Compare(a.Group, b.Group) })
		if err := atomicfile.Save(s.groupStore.path, stored); err != nil {
			s.log.Error("groups' emergencies will not survive a restart", "error", err)
		}
	})
}
