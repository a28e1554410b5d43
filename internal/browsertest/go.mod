module github.com/cells/cells/internal/browsertest

go 1.26

require (
	github.com/chromedp/chromedp v0.24.0
	github.com/stretchr/testify v1.12.1
)

require (
	github.com/chromedp/cdproto v0.160.1
	github.com/go-json-experiment/json v0.0.0-20260213210345-44df1a37e875 // indirect
	github.com/cells/cells v0.0.0
	go.yaml.in/yaml/v3 v3.0.5 // indirect
)

replace github.com/cells/cells => ../..
