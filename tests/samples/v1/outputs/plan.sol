Route #1: 1 2
Unserved 3 4
Cost 139.143
