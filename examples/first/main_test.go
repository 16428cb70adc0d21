package main

func Example() {
	main()
	// Output:
	// [4 2]
	// [2 4]
}
