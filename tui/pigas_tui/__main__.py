from pigas_tui import main

if __name__ == "__main__":
    main()
