package basemap

import (
	"container/heap"
	"math"
	"slices"

	"muster/internal/mcptt/geo"
)

// Network is lines joined wherever they share a vertex. Every line may be travelled both ways.
type Network struct {
	nodes []geo.Point
	links [][]step
}

// step is a node and the distance to it.
type step struct {
	node   int
	metres float64
}

func newNetwork(features []Feature, kinds ...Kind) *Network {
	n := &Network{}
	index := map[geo.Point]int{}
	node := func(p geo.Point) int {
		i, ok := index[p]
		if !ok {
			i = len(n.nodes)
			index[p], n.nodes, n.links = i, append(n.nodes, p), append(n.links, nil)
		}
		return i
	}
	for _, f := range features {
		if !slices.Contains(kinds, f.Kind) {
			continue
		}
		for _, line := range f.Lines {
			for i := 1; i < len(line); i++ {
				a, b, metres := node(line[i-1]), node(line[i]), geo.Distance(line[i-1], line[i])
				n.links[a] = append(n.links[a], step{b, metres})
				n.links[b] = append(n.links[b], step{a, metres})
			}
		}
	}
	return n
}

// Nodes returns every vertex once, in the order of the file.
func (n *Network) Nodes() []geo.Point { return slices.Clone(n.nodes) }

// Nearest returns the node nearest to p, or p if the network is empty.
func (n *Network) Nearest(p geo.Point) geo.Point {
	if len(n.nodes) == 0 {
		return p
	}
	return n.nodes[n.nearest(p)]
}

func (n *Network) nearest(p geo.Point) int {
	best := step{metres: math.Inf(1)}
	for i, node := range n.nodes {
		if metres := geo.Distance(p, node); metres < best.metres {
			best = step{i, metres}
		}
	}
	return best.node
}

// Route returns the shortest path from Nearest(from) to Nearest(to), both included, or nil if nothing joins them.
func (n *Network) Route(from, to geo.Point) []geo.Point {
	if len(n.nodes) == 0 {
		return nil
	}
	// Searching from the goal leaves each node pointing the way to drive.
	start, goal := n.nearest(from), n.nearest(to)
	onward := slices.Repeat([]step{{metres: math.Inf(1)}}, len(n.nodes))
	onward[goal] = step{node: goal}
	for open := (&frontier{{node: goal}}); open.Len() > 0; {
		at := heap.Pop(open).(step)
		if at.node == start {
			route := []geo.Point{n.nodes[start]}
			for i := start; i != goal; i = onward[i].node {
				route = append(route, n.nodes[onward[i].node])
			}
			return route
		}
		for _, link := range n.links[at.node] {
			if metres := at.metres + link.metres; metres < onward[link.node].metres {
				onward[link.node] = step{at.node, metres}
				heap.Push(open, step{link.node, metres})
			}
		}
	}
	return nil
}

// frontier is a heap with the nearest step on top.
type frontier []step

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].metres < f[j].metres }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(s any)        { *f = append(*f, s.(step)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
