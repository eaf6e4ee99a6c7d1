Creator "a test"
graph [
  name "sample"
  node [ id 0 label "Ash & Elm" Longitude 8.0 Latitude 50.0 graphics [ x 1 y 2 ] ]
  node [ id 1 label "K&#246;ln" Longitude 8.0 Latitude 51.0 ]
  node [ id 2 label "Hut" ]
  node [ id 3 label "Hut" ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 0 ]
  edge [ source 1 target 1 ]
  edge [ source 1 target 2 length 10 ]
  edge [ source 1 target 2 length 12.5 ]
  edge [ source 2 target 3 ]
]
