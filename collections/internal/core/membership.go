package core

// A member is an entry's place in one group.
type member struct {
	group *View
	slot  slot
}

// A membership is the places of one entry. Most have one, and then it allocates nothing.
type membership struct {
	one     [1]member
	several *memberList
}

type memberList struct {
	members []member
	index   map[*View]int // nil while there are few
}

// fewMembers is how many are quicker to look through than to look up.
const fewMembers = 8

// membersAt returns the places of the entry in a slot of the source, or nil. They are good until they change.
func (x *Index) membersAt(i slot) *membership {
	if int(i) >= len(x.members.values) {
		return nil
	}
	return &x.members.values[i]
}

func (ms *membership) all() []member {
	switch {
	case ms == nil || ms.one[0].group == nil:
		return nil
	case ms.several != nil:
		return ms.several.members
	}
	return ms.one[:]
}

// find returns the place in a group, or nil.
func (ms *membership) find(group *View) *member {
	all := ms.all()
	if len(all) > fewMembers {
		if n, ok := ms.several.index[group]; ok {
			return &all[n]
		}
		return nil
	}
	for n := range all {
		if all[n].group == group {
			return &all[n]
		}
	}
	return nil
}

func (ms *membership) add(m member) {
	if ms.one[0].group == nil {
		ms.one[0] = m
		return
	}
	if ms.several == nil {
		ms.several = &memberList{members: []member{ms.one[0]}}
	}
	list := ms.several
	list.members = append(list.members, m)
	if len(list.members) <= fewMembers {
		return
	}
	if list.index == nil {
		list.index = make(map[*View]int)
	}
	for n := len(list.index); n < len(list.members); n++ {
		list.index[list.members[n].group] = n
	}
}
