package main

import (
	"encoding/json"
	"strings"
	"testing"
)

// expectEverywhere runs solve three times, for the text, the JSON and the CSV.
func expectEverywhere(t *testing.T, model, flag, text, field, csv string) {
	t.Helper()
	inFolder(t, map[string]string{"m": model})
	if o := line(t, "solve m -solution out.csv -"+flag); o.status != exitAnswer || !strings.Contains(squeezed(o.stdout), text) || !strings.Contains(content(t, "out.csv"), csv) {
		t.Errorf("%+v wrote\n%s", o, content(t, "out.csv"))
	}
	record := records(t, line(t, "solve m -json -solution out.json -"+flag))[0]
	var file map[string]any
	must(t, json.Unmarshal([]byte(content(t, "out.json")), &file))
	for _, object := range []map[string]any{record, file} {
		if got, _ := json.Marshal(object[flag]); string(got) != field {
			t.Errorf("got %s, want %s", got, field)
		}
	}
}

func TestRanging(t *testing.T) {
	// At (3, 1), x stays at its bound while it earns more than y, and flour can rise
	// until the oven is full at y = 2.
	expectEverywhere(t, shop, "ranging", "| x 3 2 +Inf 1.5 4 |",
		`{"columns":[{"bound":[1.5,4],"cost":[2,null],"name":"x"},{"bound":[null,1],"cost":[0,3],"name":"y"}],"rows":[{"bound":[3,5],"name":"flour"},{"bound":[6,null],"name":"oven"}]}`,
		"row,flour,4,2,upper,,,,3,5,\n")
	if o := line(t, "solve m -ranging -hessian-shift -1"); o.status != exitBadInput || !strings.Contains(o.stderr, "linear program") {
		t.Errorf("%+v", o)
	}
}

func TestConflict(t *testing.T) {
	for _, objective := range []string{"x", "x + [ y^2 ] / 2"} {
		expectEverywhere(t, "min "+objective+"\nst\n need: x + y >= 5\n idle: x - y <= 9\n cap: x <= 1\nbounds\n y <= 2\nend", "conflict",
			"| row need >= 5 | row cap <= 1 | column y <= 2 |",
			`{"columns":[{"name":"y","upper":2}],"irreducible":true,"rows":[{"lower":5,"name":"need"},{"name":"cap","upper":1}]}`, ",lower\nrow,idle")
	}
}

func TestTinyEntries(t *testing.T) {
	inFolder(t, map[string]string{"m": "min x + y + z\nst\n x + y + 1e-17 z >= 1\n x - y + z >= 1\n x + 2 y + z <= 9\nend"})
	if r := records(t, line(t, "solve -json m"))[0]; r["ignored_entries"] != 1.0 || len(r["warnings"].([]any)) != 1 {
		t.Error(r)
	}
	if r := records(t, line(t, "solve -json -strict -keep-tiny-entries m"))[0]; r["ignored_entries"] != nil || r["status"] != "optimal" {
		t.Error(r)
	}
	if o := line(t, "solve -strict m"); o.status != exitBadInput || !strings.Contains(o.stderr, "-keep-tiny-entries") {
		t.Errorf("%+v", o)
	}
}
