# deaths
