# mobility
