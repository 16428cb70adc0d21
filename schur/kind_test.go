package schur_test

import (
	"encoding/json"
	"testing"

	"github.com/blocklu/blocklu/schur"
)

func TestKindAsText(t *testing.T) {
	if text, err := json.Marshal([]schur.Kind{schur.QR}); err != nil || string(text) != `["qr"]` {
		t.Errorf("%s, %v", text, err)
	}
	var kinds [4]schur.Kind
	if err := json.Unmarshal([]byte(`["lu", "qr", 1, null]`), &kinds); err != nil || kinds != [...]schur.Kind{schur.LU, schur.QR, schur.QR, schur.LU} {
		t.Errorf("%v, %v", kinds, err)
	}
	if err := kinds[1].UnmarshalText([]byte("svd")); err == nil || kinds[1] != schur.QR {
		t.Errorf("an unknown name gave %v, %v", kinds[1], err)
	}
}
